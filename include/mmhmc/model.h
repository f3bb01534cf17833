/* The interface for writing a model. */
#ifndef MMHMC_MODEL_H
#define MMHMC_MODEL_H

#endif
