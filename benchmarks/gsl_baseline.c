/* The algorithm of Jo, Lee, Hiraoka and Jung as their equations give it, in plain C with GSL.
 * Constants are computed once, and the root is bracketed tightly, so that the race is fair. */
#include <math.h>

#include <gsl/gsl_errno.h>
#include <gsl/gsl_rng.h>
#include <gsl/gsl_roots.h>
#include <gsl/gsl_sf_gamma.h>

static gsl_rng *seeded(unsigned long seed)
{
    gsl_rng *rng = gsl_rng_alloc(gsl_rng_mt19937);
    gsl_rng_set(rng, seed);
    return rng;
}

static double next_survival(double c, gsl_rng *rng)
{
    double x = gsl_rng_uniform_pos(rng);
    return fabs(c) < 1e-6 ? x : (c + 1 - sqrt((c + 1) * (c + 1) - 4 * c * x)) / (2 * c);
}

void exponential(const double *parameters, double r, unsigned long seed, double *out, long n)
{
    double mu = parameters[0], rate = 1 / mu, c = 0;
    gsl_rng *rng = seeded(seed);
    for (long i = 0; i < n; i++) {
        out[i] = -mu * log(next_survival(c, rng));
        c = r * (1 - 2 * exp(-out[i] * rate));
    }
    gsl_rng_free(rng);
}

void powerlaw(const double *parameters, double r, unsigned long seed, double *out, long n)
{
    double power = 1 - parameters[0], inverse_power = 1 / power, c = 0;
    gsl_rng *rng = seeded(seed);
    for (long i = 0; i < n; i++) {
        out[i] = pow(next_survival(c, rng), inverse_power);
        c = r * (1 - 2 * pow(out[i], power));
    }
    gsl_rng_free(rng);
}

struct equation {
    double order, tau_c, norm, survival;
};

static double log_survival_gap(double log_tau, void *data)
{
    struct equation *e = data;
    return log(gsl_sf_gamma_inc(e->order, exp(log_tau) / e->tau_c) / (e->norm * e->survival));
}

void cutoff(const double *parameters, double r, unsigned long seed, double *out, long n)
{
    struct equation e = {1 - parameters[0], parameters[1], 0, 0};
    gsl_function gap = {log_survival_gap, &e};
    gsl_root_fsolver *solver = gsl_root_fsolver_alloc(gsl_root_fsolver_brent);
    gsl_rng *rng = seeded(seed);
    double c = 0;
    e.norm = gsl_sf_gamma_inc(e.order, 1 / e.tau_c);
    for (long i = 0; i < n; i++) {
        e.survival = next_survival(c, rng);
        gsl_root_fsolver_set(solver, &gap, 0, log(1 - e.tau_c * log(e.survival)));
        do
            gsl_root_fsolver_iterate(solver);
        while (gsl_root_test_interval(gsl_root_fsolver_x_lower(solver),
                                      gsl_root_fsolver_x_upper(solver), 1e-10, 0) == GSL_CONTINUE);
        out[i] = exp(gsl_root_fsolver_root(solver));
        c = r * (1 - 2 * gsl_sf_gamma_inc(e.order, out[i] / e.tau_c) / e.norm);
    }
    gsl_rng_free(rng);
    gsl_root_fsolver_free(solver);
}

double gamma_inc(double a, double x) { return gsl_sf_gamma_inc(a, x); }
