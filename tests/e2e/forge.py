"""Output files with chosen contents, so that the analysis can be tested against known answers."""

import json

import h5py
import numpy as np

GENERATOR = np.random.default_rng(0)


def forge(path, posterior, *, model=None, tempering=None, groups=None, labels=None, **attributes):
    """Writes the layout of docs/output.md. What is not given is that of a healthy untempered run.

    `labels` maps a variable to the names along its first own axis.
    """
    model = model or {"name": "plugin"}
    chains, draws = next(iter(posterior.values())).shape[:2]
    beta = np.asarray((tempering or {}).get("beta", [1.0]))
    shape = (chains, draws, beta.shape[-1])
    ladder = {
        "step_size": np.full(shape[::2], 0.1),
        "tempered_term": np.zeros(shape),
        "potential": np.zeros(shape),
        "replica": np.zeros(shape, np.int32),
        "acceptance_rate": np.full(shape, 0.8),
        "n_steps": np.full(shape, 8, np.int32),
        "diverging": np.zeros(shape, np.int8),
        "failure": np.zeros(shape, np.int8),
        "swap_probability": np.full(shape, np.nan),
        **(tempering or {}),
        "beta": np.broadcast_to(beta, shape[::2]),
    }
    contents = {
        "posterior": posterior,
        "tempering": ladder,
        "sample_stats": {
            "lp": -ladder["potential"][..., 0],
            "energy": GENERATOR.normal(size=shape[:2]),
            "acceptance_rate": ladder["acceptance_rate"][..., 0],
        },
    }
    for name, group in (groups or {}).items():
        contents.setdefault(name, {}).update(group)
    with h5py.File(path, "w") as file:
        for group, datasets in contents.items():
            for name, values in datasets.items():
                file[f"{group}/{name}"] = values
        for name, names in (labels or {}).items():
            scale = file.create_dataset(f"posterior/{name}_label", data=names)
            scale.make_scale()
            file["posterior"][name].dims[2].attach_scale(scale)
        if "U" in posterior:
            file["posterior/U"].attrs["identified"] = 0
        file["posterior"].attrs["variables"] = " ".join(posterior)
        file["sample_stats"].attrs["sampling_time"] = 2.0
        file["tempering"].attrs["path"] = attributes.pop("path_kind", "reference")
        if "evidence_obstacle" in attributes:
            file["tempering"].attrs["evidence_obstacle"] = attributes.pop("evidence_obstacle")
        file.attrs.update(
            {
                "format_version": 1,
                "program": "mmhmc",
                "program_version": "0",
                "model": model["name"],
                "multimodal": int(model["name"] == "eigenmodel"),
                "config": json.dumps({"model": model}),
                "data_checksum": "00000000",
                "draws_requested": draws,
                **attributes,
            }
        )
    return path


def autoregression(rng, correlation, shape):
    """Standard normal chains along the last axis."""
    x = rng.normal(size=shape)
    for t in range(1, shape[-1]):
        x[..., t] = correlation * x[..., t - 1] + np.sqrt(1 - correlation**2) * x[..., t]
    return x


def gaussian_ladders(seed, chains, draws, beta, correlation=0.5, sharpness=30.0):
    """Even-odd tempering from N(0, 1) with V = sharpness x^2 / 2, by exact autoregressive moves.

    The log evidence is -log(1 + sharpness) / 2. Returns the states and /tempering's datasets.
    """
    rng = np.random.default_rng(seed)
    beta = np.asarray(beta, float)
    sd = 1 / np.sqrt(1 + sharpness * beta)
    keep = np.where(beta > 0, correlation, 0)
    x = sd * rng.normal(size=(chains, len(beta)))
    replica = np.tile(np.arange(len(beta)), (chains, 1))
    states, replicas, probabilities = [], [], []
    for scan in range(draws):
        x = keep * x + np.sqrt(1 - keep**2) * sd * rng.normal(size=x.shape)
        cold = np.arange(scan % 2, len(beta) - 1, 2)
        term = sharpness * x**2 / 2
        log_ratio = (beta[cold] - beta[cold + 1]) * (term[:, cold] - term[:, cold + 1])
        probability = np.full(x.shape, np.nan)
        probability[:, cold] = np.exp(np.minimum(log_ratio, 0))
        swapped = rng.random(x.shape) < probability
        source = np.arange(len(beta)) + swapped - np.roll(swapped, 1, axis=1)
        x, replica = (np.take_along_axis(held, source, axis=1) for held in (x, replica))
        states.append(x)
        replicas.append(replica)
        probabilities.append(probability)
    x = np.stack(states, axis=1)
    return x, {
        "beta": beta,
        "tempered_term": sharpness * x**2 / 2,
        "potential": (1 + sharpness) * x**2 / 2,
        "replica": np.stack(replicas, axis=1),
        "swap_probability": np.stack(probabilities, axis=1),
    }
