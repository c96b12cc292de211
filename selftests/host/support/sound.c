// SPDX-License-Identifier: MIT
/* Making and measuring sound.  It shares no code with what it judges. */
#include <math.h>

#include "selftests/host/support/harness.h"

static uint32_t little_endian(const uint8_t *bytes, size_t count)
{
	uint32_t value = 0;

	while (count--)
		value = value << 8 | bytes[count];
	return value;
}

static double read_sample(const uint8_t *bytes, size_t size, bool is_float)
{
	uint32_t bits = little_endian(bytes, size);
	double wide;
	float value;

	if (size == sizeof(wide))
		return *(double *)memcpy(&wide, bytes, sizeof(wide));
	if (size == 1)
		return ((int)bits - 128) / 128.0;
	if (!is_float)
		return (int32_t)(bits << (32 - 8 * size)) / 2147483648.0;
	memcpy(&value, &bits, sizeof(value));
	return value;
}

struct sound sound_read_wav(const char *path)
{
	size_t size, at = 12, sample_size = 0, count;
	const uint8_t *file = (uint8_t *)read_whole_file(path, &size);
	struct sound sound = { 0 };
	bool is_float = false;

	assert_true(size >= 44 && !memcmp(file, "RIFF", 4));
	while (at + 8 <= size && memcmp(file + at, "data", 4) != 0) {
		const uint8_t *body = file + at + 8;
		size_t length = little_endian(file + at + 4, 4);

		if (!memcmp(file + at, "fmt ", 4)) {
			bool extensible = little_endian(body, 2) == 0xfffe;

			is_float = body[extensible ? 24 : 0] == 3;
			sound.channels = little_endian(body + 2, 2);
			sound.rate = little_endian(body + 4, 4);
			sample_size = little_endian(body + 14, 2) / 8;
		}
		at += 8 + length + length % 2;
	}
	if (at + 8 > size || !sample_size || !sound.channels ||
	    (sample_size > 4 && !is_float)) {
		fail_msg("%s is not a WAV file that the tests can read", path);
		return sound;
	}

	count = little_endian(file + at + 4, 4);
	if (count == UINT32_MAX)
		count = size - at - 8;
	assert_true(count <= size - at - 8);
	sound.frames = count / sample_size / sound.channels;
	count = sound.frames * sound.channels;
	sound.samples = test_memory(count * sizeof(double));
	for (size_t i = 0; i < count; i++)
		sound.samples[i] = read_sample(file + at + 8 + i * sample_size,
					       sample_size, is_float);
	return sound;
}

struct sound daemon_recording(void)
{
	daemon_stop();
	return sound_read_wav(scratch_path("out.wav"));
}

struct sound sound_slice(struct sound sound, size_t first, size_t frames)
{
	assert_in_range(first + frames, first, sound.frames);
	sound.samples += first * sound.channels;
	sound.frames = frames;
	return sound;
}

struct sound sound_trim(struct sound sound)
{
	size_t first = 0, end = sound.frames * sound.channels;

	while (first < end && sound.samples[first] == 0)
		first++;
	if (first == end)
		return sound_slice(sound, 0, 0);
	while (sound.samples[end - 1] == 0)
		end--;
	first /= sound.channels;
	return sound_slice(sound, first,
			   (end - 1) / sound.channels + 1 - first);
}

double sound_amplitude(struct sound sound, unsigned int channel, double hz)
{
	double real = 0, imaginary = 0, frames = (double)sound.frames;

	assert_true(sound.frames && channel < sound.channels);
	for (size_t i = 0; i < sound.frames; i++) {
		double window = 1 - cos(2 * M_PI * (double)i / frames);
		double value = sound.samples[i * sound.channels + channel];
		double angle = 2 * M_PI * hz * (double)i / sound.rate;

		real += window * value * cos(angle);
		imaginary += window * value * sin(angle);
	}
	return 2 * hypot(real, imaginary) / frames;
}

double sound_peak(struct sound sound, unsigned int channel)
{
	double peak = 0;

	for (size_t i = 0; i < sound.frames; i++)
		peak = fmax(peak,
			    fabs(sound.samples[i * sound.channels + channel]));
	return peak;
}

void assert_sound_s16(struct sound sound, const int16_t *samples, size_t frames)
{
	size_t common = frames < sound.frames ? frames : sound.frames;

	for (size_t i = 0; i < common * sound.channels; i++)
		if (sound.samples[i] * 32768 != samples[i])
			fail_msg(
				"frame %zu of %zu, channel %zu, is %g and not %d",
				i / sound.channels, frames, i % sound.channels,
				sound.samples[i] * 32768, samples[i]);
	assert_int_equal(sound.frames, frames);
}

int16_t *make_noise(size_t samples, int peak, uint32_t seed)
{
	int16_t *noise = test_memory(samples * sizeof(*noise));
	uint64_t state = seed;

	for (size_t i = 0; i < samples; i++) {
		int size;

		state = state * 6364136223846793005ULL + 1442695040888963407ULL;
		size = 1 + (int)((state >> 32 & 0x7fffffff) % peak);
		noise[i] = (int16_t)(state >> 63 ? -size : size);
	}
	return noise;
}

int16_t *make_tone(size_t frames, unsigned int channels, unsigned int rate,
		   double hz, int peak)
{
	int16_t *tone = test_memory(frames * channels * sizeof(*tone));

	for (size_t i = 0; i < frames; i++)
		for (size_t channel = 0; channel < channels; channel++)
			tone[i * channels + channel] = (int16_t)lrint(
				peak * sin(2 * M_PI * hz * (double)i / rate));
	return tone;
}
