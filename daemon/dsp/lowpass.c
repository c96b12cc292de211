// SPDX-License-Identifier: MIT
/*
 * Lengths are in samples, and frequencies in cycles a sample, of the lower rate.
 * The response is flat to 0.4535 (20 kHz of 44.1) and 149 dB down from 0.5, so
 * nothing aliases.  Going up from 44.1 kHz or more, the stop band starts at
 * 0.5465 instead.  That halves the work, and lets through only the images of
 * what lies above the flat band, which are further above hearing still.
 */
#include <errno.h>
#include <math.h>
#include <stdlib.h>

#include "common/util.h"
#include "daemon/dsp/kernels.h"
#include "daemon/dsp/lowpass.h"

#define KAISER_BETA 15.44
/* The series for I0(KAISER_BETA) is within 3e-9 after this many terms. */
#define BESSEL_TERMS 22
/* Keeps the polynomials within -155 dB of the true curve. */
#define PIECES_PER_SAMPLE 6

/*
 * A weak cosine just below the cutoff lifts the shoulder of the response, which
 * saves a tenth of the taps.  These came from a search for the deepest stop band
 * with 0.025 dB of ripple.  Each is divided by the reach before use.
 */
#define CUTOFF_BELOW_STOP 2.466
#define LIFT_BELOW_CUTOFF 0.355
#define LIFT_LEVEL 0.1445

static const struct shape {
	double reach;
	double stop;
} steep = { 80, 0.5 }, gentle = { 40, 1 - 20000.0 / 44100 };

/* The impulse response, in input frames and radians a frame. */
struct impulse {
	double reach;
	double cutoff;
	double lift;
	double window[BESSEL_TERMS]; /* a polynomial in 1 - (x / reach)^2 */
};

/* Steps a sine wave by one frame for the price of a multiplication. */
struct oscillator {
	double twice_cosine;
	double now[FILTER_TERMS];
	double next[FILTER_TERMS];
};

static void impulse_init(struct impulse *impulse, double reach, double stop)
{
	double term = 1, sum = 0;

	impulse->reach = reach;
	impulse->cutoff = 2 * M_PI * (stop - CUTOFF_BELOW_STOP / reach);
	impulse->lift = impulse->cutoff - 2 * M_PI * LIFT_BELOW_CUTOFF / reach;
	for (int i = 0; i < BESSEL_TERMS; i++) {
		impulse->window[i] = term;
		sum += term;
		term *= KAISER_BETA * KAISER_BETA / (4.0 * (i + 1) * (i + 1));
	}
	for (int i = 0; i < BESSEL_TERMS; i++)
		impulse->window[i] /= sum;
}

/* Starts at level * sin(omega * x + angle), for each x. */
static void oscillator_init(struct oscillator *wave, const double *x,
			    double level, double omega, double angle)
{
	wave->twice_cosine = 2 * cos(omega);
	for (size_t i = 0; i < FILTER_TERMS; i++) {
		wave->now[i] = level * sin(omega * x[i] + angle);
		wave->next[i] = level * sin(omega * (x[i] + 1) + angle);
	}
}

static inline double oscillate(struct oscillator *wave, size_t i)
{
	double now = wave->now[i];

	wave->now[i] = wave->next[i];
	wave->next[i] = wave->twice_cosine * wave->next[i] - now;
	return now;
}

static inline double window_at(const struct impulse *impulse, double x)
{
	double inside = 1 - x * x / (impulse->reach * impulse->reach);
	double sum = impulse->window[BESSEL_TERMS - 1];

#pragma GCC unroll 32
	for (int i = BESSEL_TERMS - 2; i >= 0; i--)
		sum = sum * inside + impulse->window[i];
	return sum;
}

/* Turns values at the nodes into the terms of the polynomial through them. */
static void fit(double *values, const double *nodes)
{
#pragma GCC unroll 8
	for (int order = 1; order < FILTER_TERMS; order++)
#pragma GCC unroll 8
		for (int i = FILTER_TERMS - 1; i >= order; i--)
			values[i] = (values[i] - values[i - 1]) /
				    (nodes[i] - nodes[i - order]);
#pragma GCC unroll 8
	for (int order = FILTER_TERMS - 2; order >= 0; order--)
#pragma GCC unroll 8
		for (int i = order; i < FILTER_TERMS - 1; i++)
			values[i] -= nodes[order] * values[i + 1];
}

static float *terms_of(const struct lowpass *lowpass, size_t piece)
{
	return lowpass->terms + piece * FILTER_TERMS * lowpass->stride +
	       lowpass->margin;
}

/* Fits the first half of a piece's taps, and mirrors them into its opposite. */
static void fit_piece(const struct lowpass *lowpass,
		      const struct impulse *impulse, size_t piece)
{
	/* Chebyshev's, for a piece that runs from -0.5 to 0.5. */
	static const double nodes[FILTER_TERMS] = {
		-0.482962913145, -0.353553390593, -0.129409522551,
		0.129409522551,	 0.353553390593,  0.482962913145,
	};
	float *terms = terms_of(lowpass, piece);
	float *mirror = terms_of(lowpass, lowpass->pieces - 1 - piece) +
			2 * (size_t)lowpass->reach - 1;
	struct oscillator sinc, lift;
	double x[FILTER_TERMS]; /* never 0: no node lies on a piece's edge */

	for (size_t i = 0; i < FILTER_TERMS; i++)
		x[i] = ((double)piece + 0.5 + nodes[i]) / lowpass->pieces;
	oscillator_init(&sinc, x, 1 / M_PI, impulse->cutoff, 0);
	oscillator_init(&lift, x, LIFT_LEVEL / impulse->reach, impulse->lift,
			M_PI_2);

	for (size_t tap = lowpass->reach; tap--;) {
		double values[FILTER_TERMS];

		for (size_t i = 0; i < FILTER_TERMS; i++) {
			values[i] = window_at(impulse, x[i]) *
				    (oscillate(&sinc, i) / x[i] +
				     oscillate(&lift, i));
			x[i] += 1;
		}
		fit(values, nodes);
#pragma GCC unroll 8
		for (size_t i = 0; i < FILTER_TERMS; i++) {
			float term = (float)values[i];

			terms[i * lowpass->stride + tap] = term;
			*(mirror + i * lowpass->stride - tap) = i % 2 ? -term :
									term;
		}
	}
}

int lowpass_init(struct lowpass *lowpass, uint32_t from_rate, uint32_t to_rate)
{
	bool up = from_rate < to_rate;
	const struct shape *shape = up && from_rate >= 44100 ? &gentle : &steep;
	double stretch = up ? 1 : (double)from_rate / to_rate;
	size_t last_delay = scale64_up(TILE_ROWS - 1, from_rate, to_rate);
	struct impulse impulse;
	size_t taps;

	lowpass->reach = (unsigned int)ceil(shape->reach * stretch);
	lowpass->pieces = (unsigned int)ceil(PIECES_PER_SAMPLE / stretch);
	taps = 2 * (size_t)lowpass->reach;
	lowpass->chunks = (taps + last_delay + TILE_LANES - 1) / TILE_LANES;
	lowpass->margin = lowpass->chunks * TILE_LANES - taps;
	lowpass->stride = taps + 2 * lowpass->margin;
	lowpass->bytes = lowpass->stride * lowpass->pieces * FILTER_TERMS *
			 sizeof(float);
	lowpass->terms = calloc(1, lowpass->bytes);
	if (!lowpass->terms)
		return -ENOMEM;

	impulse_init(&impulse, lowpass->reach, shape->stop / stretch);
	for (size_t piece = 0; piece < lowpass->pieces; piece++)
		fit_piece(lowpass, &impulse, piece);
	return 0;
}

void lowpass_release(struct lowpass *lowpass)
{
	free(lowpass->terms);
	lowpass->terms = NULL;
	lowpass->bytes = 0;
}

void lowpass_fill_row(const struct lowpass *lowpass, float *row, size_t delay,
		      double phase)
{
	double place = phase * lowpass->pieces;
	unsigned int piece = (unsigned int)place;

	kernels->fill_row(row, lowpass->chunks,
			  terms_of(lowpass, piece) - delay, lowpass->stride,
			  (float)(place - piece - 0.5));
}
