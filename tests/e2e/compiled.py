"""Calls a compiled Python model's functions directly, in place of the program."""

import ctypes
import tempfile
from ctypes import CFUNCTYPE, c_char_p, c_double, c_int, c_void_p

import numpy as np
from mmhmc.compiler.build import Plugin

DENSITY = CFUNCTYPE(c_double, c_void_p, c_void_p, c_void_p)
WRITER = CFUNCTYPE(None, c_void_p, c_void_p, c_void_p)
ACCEPT = CFUNCTYPE(c_int)(lambda: 0)


class Descriptor(ctypes.Structure):
    _fields_ = (
        ("version", c_int),
        ("name", c_char_p),
        ("create", CFUNCTYPE(c_int, c_void_p, c_void_p)),
        ("destroy", c_void_p),
        ("log_prior", DENSITY),
        ("log_likelihood", DENSITY),
        ("write_outputs", WRITER),
        ("start", WRITER),
        ("draw_prior", WRITER),
    )


def table_of(functions):
    return (c_void_p * len(functions))(*(ctypes.cast(f, c_void_p) for f in functions))


class Compiled:
    def __init__(self, model):
        self.outputs = model.definition.outputs
        self.size = sum(parameter.unknown.size for parameter in model.definition.parameters)
        self.prior = Plugin(model.definition).prior
        with tempfile.TemporaryDirectory() as folder:
            model.compile(f"{folder}/model.so")
            self.calls = Descriptor.in_dll(ctypes.CDLL(f"{folder}/model.so"), "mmhmc_plugin")
        self.data = c_void_p()
        assert self.calls.create(table_of([ACCEPT] * 32), ctypes.byref(self.data)) == 0

    def value(self, q, part="log_likelihood"):
        q = np.array(q, float)
        return getattr(self.calls, part)(self.data, q.ctypes.data, None)

    def gradient(self, q, part="log_likelihood"):
        q, gradient = np.array(q, float), np.zeros(self.size)
        value = getattr(self.calls, part)(self.data, q.ctypes.data, gradient.ctypes.data)
        np.testing.assert_allclose(value, self.value(q, part), rtol=1e-13)
        return gradient

    def differences(self, q, part="log_likelihood", step=1e-6):
        moves = step * np.eye(self.size)
        return [(self.value(q + h, part) - self.value(q - h, part)) / (2 * step) for h in moves]

    def write(self, q):
        q, values = np.array(q, float), np.empty(sum(x.value.size for x in self.outputs))
        self.calls.write_outputs(self.data, q.ctypes.data, values.ctypes.data)
        parts = np.split(values, np.cumsum([x.value.size for x in self.outputs]))
        return {x.name: part.reshape(x.value.shape) for x, part in zip(self.outputs, parts)}  # noqa: B905

    def draws(self, count, rng):
        functions = [
            CFUNCTYPE(c_double)(rng.random),
            CFUNCTYPE(c_double)(rng.standard_normal),
            CFUNCTYPE(c_double, c_void_p, c_double)(lambda _, shape: rng.gamma(shape)),
            ACCEPT,
        ]
        random, states = table_of(functions), np.zeros((count, self.size))
        for q in states:
            self.calls.draw_prior(self.data, random, q.ctypes.data)
        return states
