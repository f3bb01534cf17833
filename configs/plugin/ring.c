/* An example plug-in: a ring molecule with fixed bond lengths, such as cyclohexane.
 *
 * Each atom stands for a CH2 group. The energy has a term for each bond angle and each torsion.
 * Lengths are in nm and energies in kJ/mol. The centroid is held at the origin, so the manifold is
 * bounded and a constant prior is proper. */
#include <mmhmc/model.h>

#include <math.h>
#include <stdlib.h>

#define PI 3.14159265358979323846
#define GAS_CONSTANT 0.008314462618 /* kJ/(mol K) */
#define TETRAHEDRAL_COSINE (-1.0 / 3)

struct ring {
    size_t atoms;
    double bond_length, temperature, bend_stiffness;
    struct mmhmc_matrix torsion; /* the energy is the sum of torsion[k] (-cos phi)^k */
};

struct vector {
    double x, y, z;
};

static struct vector combine(double a, struct vector u, double b, struct vector v)
{
    return (struct vector){a * u.x + b * v.x, a * u.y + b * v.y, a * u.z + b * v.z};
}

static double dot(struct vector u, struct vector v)
{
    return u.x * v.x + u.y * v.y + u.z * v.z;
}

static struct vector cross(struct vector u, struct vector v)
{
    return (struct vector){u.y * v.z - u.z * v.y, u.z * v.x - u.x * v.z, u.x * v.y - u.y * v.x};
}

/* The state has a column for each atom. */
static struct vector atom(const struct ring *ring, const double *q, size_t i)
{
    const double *at = q + 3 * (i % ring->atoms);
    return (struct vector){at[0], at[1], at[2]};
}

/* From atom i to the next. */
static struct vector bond(const struct ring *ring, const double *q, size_t i)
{
    return combine(1, atom(ring, q, i + 1), -1, atom(ring, q, i));
}

/* Turns a derivative with respect to bond i into derivatives with respect to its two atoms. */
static void add_to_bond(const struct ring *ring, size_t i, double factor, struct vector v,
                        double *derivatives)
{
    double *from = derivatives + 3 * (i % ring->atoms);
    double *to = derivatives + 3 * ((i + 1) % ring->atoms);
    const double parts[] = {v.x, v.y, v.z};
    for (int axis = 0; axis < 3; axis++) {
        from[axis] -= factor * parts[axis];
        to[axis] += factor * parts[axis];
    }
}

/* One equation for each bond, then three for the centroid. */
static void constraint(void *data, const double *q, double *g)
{
    const struct ring *ring = data;
    const size_t n = ring->atoms;
    g[n] = g[n + 1] = g[n + 2] = 0;
    for (size_t i = 0; i < n; i++) {
        const struct vector b = bond(ring, q, i);
        g[i] = (dot(b, b) - ring->bond_length * ring->bond_length) / (2 * ring->bond_length);
        for (size_t axis = 0; axis < 3; axis++)
            g[n + axis] += q[3 * i + axis];
    }
}

static void jacobian(void *data, const double *q, double *rows)
{
    const struct ring *ring = data;
    const size_t n = ring->atoms;
    for (size_t i = 0; i < n; i++) {
        add_to_bond(ring, i, 1 / ring->bond_length, bond(ring, q, i), rows + i * 3 * n);
        for (size_t axis = 0; axis < 3; axis++)
            rows[(n + axis) * 3 * n + 3 * i + axis] = 1;
    }
}

/* The cosine of the angle between two vectors, and its gradient with respect to each. */
struct cosine {
    double value;
    struct vector by_first, by_second;
};

static struct cosine cosine_between(struct vector u, struct vector v)
{
    const double scale = 1 / sqrt(dot(u, u) * dot(v, v)), c = scale * dot(u, v);
    return (struct cosine){c, combine(scale, v, -c / dot(u, u), u),
                           combine(scale, u, -c / dot(v, v), v)};
}

/* These two return an energy, and add `weight` times its gradient. */
static double bend(const struct ring *ring, const double *q, size_t i, double weight,
                   double *gradient)
{
    const struct cosine turn = cosine_between(bond(ring, q, i), bond(ring, q, i + 1));
    const double strain = turn.value + TETRAHEDRAL_COSINE;
    if (gradient) {
        add_to_bond(ring, i, weight * ring->bend_stiffness * strain, turn.by_first, gradient);
        add_to_bond(ring, i + 1, weight * ring->bend_stiffness * strain, turn.by_second, gradient);
    }
    return ring->bend_stiffness * strain * strain / 2;
}

static double twist(const struct ring *ring, const double *q, size_t i, double weight,
                    double *gradient)
{
    const struct vector a = bond(ring, q, i), b = bond(ring, q, i + 1), c = bond(ring, q, i + 2);
    const struct cosine phi = cosine_between(cross(a, b), cross(b, c));
    double energy = 0, slope = 0;
    for (size_t k = ring->torsion.columns; k > 0; k--) {
        slope = -slope * phi.value - energy;
        energy = -energy * phi.value + ring->torsion.values[k - 1];
    }
    if (gradient) {
        const struct vector by_b = combine(1, cross(phi.by_first, a), 1, cross(c, phi.by_second));
        add_to_bond(ring, i, weight * slope, cross(b, phi.by_first), gradient);
        add_to_bond(ring, i + 1, weight * slope, by_b, gradient);
        add_to_bond(ring, i + 2, weight * slope, cross(phi.by_second, b), gradient);
    }
    return energy;
}

static double weighted_energy(const struct ring *ring, const double *q, double weight,
                              double *gradient)
{
    double energy = 0;
    for (size_t i = 0; i < ring->atoms; i++)
        energy += bend(ring, q, i, weight, gradient) + twist(ring, q, i, weight, gradient);
    return weight * energy;
}

/* Boltzmann's factor is the likelihood, so tempering heats the molecule. */
static double log_likelihood(void *data, const double *q, double *gradient)
{
    const struct ring *ring = data;
    return weighted_energy(ring, q, -1 / (GAS_CONSTANT * ring->temperature), gradient);
}

/* The atoms' heights above the mean plane, summed with alternating signs (Cremer and Pople). The
 * two chairs of a six-membered ring have opposite values, and its boats have 0. */
static double pucker(const struct ring *ring, const double *q)
{
    struct vector sine = {0}, cosine = {0}, alternating = {0};
    for (size_t i = 0; i < ring->atoms; i++) {
        const double angle = 2 * PI * i / ring->atoms;
        sine = combine(1, sine, sin(angle), atom(ring, q, i));
        cosine = combine(1, cosine, cos(angle), atom(ring, q, i));
        alternating = combine(1, alternating, i % 2 ? -1 : 1, atom(ring, q, i));
    }
    const struct vector normal = cross(sine, cosine);
    return dot(alternating, normal) / sqrt(ring->atoms * dot(normal, normal));
}

static void write_outputs(void *data, const double *q, double *values)
{
    const struct ring *ring = data;
    double squares = 0;
    for (size_t j = 0; j < 3 * ring->atoms; j++) {
        squares += q[j] * q[j];
        values[3 + j] = q[j];
    }
    values[0] = weighted_energy(ring, q, 1, NULL);
    values[1] = pucker(ring, q);
    values[2] = sqrt(squares / ring->atoms);
}

/* A flat polygon, shaken. The sampler projects it onto the constraints. */
static void start(void *data, struct mmhmc_random *random, double *q)
{
    const struct ring *ring = data;
    const double radius = ring->bond_length / (2 * sin(PI / ring->atoms));
    for (size_t i = 0; i < ring->atoms; i++) {
        q[3 * i] = radius * cos(2 * PI * i / ring->atoms);
        q[3 * i + 1] = radius * sin(2 * PI * i / ring->atoms);
        q[3 * i + 2] = 0.2 * ring->bond_length * random->normal(random);
    }
}

static int read_positive(struct mmhmc_setup *setup, const char *key, double *value)
{
    if (setup->read_real(setup, key, value))
        return 1;
    return *value > 0 ? 0 : setup->refuse(setup, key, "must be positive, not %g", *value);
}

static int create(struct mmhmc_setup *setup, void **data)
{
    struct ring *ring = *data = malloc(sizeof *ring);
    if (!ring)
        return setup->refuse(setup, NULL, "out of memory");
    *ring = (struct ring){.atoms = 6, .bond_length = 0.153, .temperature = 300};
    bool is_rigid = false;
    if (setup->read_count(setup, "atoms", 4, 1000, &ring->atoms) ||
        read_positive(setup, "bond_length", &ring->bond_length) ||
        read_positive(setup, "temperature", &ring->temperature) ||
        setup->read_real(setup, "bend_stiffness", &ring->bend_stiffness) ||
        setup->read_vector(setup, "torsion", &ring->torsion) ||
        setup->read_flag(setup, "rigid", &is_rigid))
        return 1;

    /* Ever stiffer springs tend to the ambient density, conditioned on the lengths. Rigid rods
     * between equal masses give the density by area. */
    const struct mmhmc_block block = {
        .name = "positions",
        .manifold = MMHMC_IMPLICIT,
        .rows = 3,
        .columns = ring->atoms,
        .constraints = ring->atoms + 3,
        .constraint = constraint,
        .jacobian = jacobian,
        .density = is_rigid ? MMHMC_BY_AREA : MMHMC_AMBIENT,
    };
    const struct mmhmc_output outputs[] = {
        {.name = "energy"},
        {.name = "pucker"},
        {.name = "gyration_radius"},
        {.name = "positions", .rows = ring->atoms, .columns = 3, .is_unidentified = true},
    };
    for (size_t i = 0; i < sizeof outputs / sizeof *outputs; i++)
        if (setup->add_output(setup, &outputs[i]))
            return 1;
    return setup->add_block(setup, &block) || setup->declare_prior(setup, MMHMC_PROPER);
}

const struct mmhmc_model mmhmc_plugin = {
    .version = MMHMC_MODEL_VERSION,
    .name = "ring molecule",
    .create = create,
    .destroy = free,
    .log_likelihood = log_likelihood,
    .write_outputs = write_outputs,
    .start = start,
};
