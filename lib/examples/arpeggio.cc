// SPDX-License-Identifier: MIT
// A callback, from C++: the library asks for each period as it needs it.
#include <array>
#include <cmath>
#include <iostream>

#include <drender/drender.h>

class Arpeggio
{
public:
	static constexpr unsigned int rate = 48000;

	// Returning fewer frames than were asked for ends the stream.
	size_t fill(float *samples, size_t frames)
	{
		size_t done = 0;

		for (; done < frames && note() < notes.size(); done++, now++) {
			double turns = notes[note()] * now / rate;

			samples[done] = 0.25 * std::sin(2 * M_PI * turns);
		}
		return done;
	}

private:
	static constexpr std::array<double, 3> notes = { 440, 552, 660 };
	unsigned int now = 0;

	size_t note() const
	{
		return now / (rate / 4);
	}
};

static size_t fill(void *context, void *data, size_t frames)
{
	auto *arpeggio = static_cast<Arpeggio *>(context);

	return arpeggio->fill(static_cast<float *>(data), frames);
}

int main()
{
	drender_params params = {};
	drender_stream *stream = nullptr;
	Arpeggio arpeggio;

	params.size = sizeof(params);
	params.name = "arpeggio";
	params.format = { DRENDER_F32_LE, Arpeggio::rate, 1, {} };

	bool played = drender_stream_open(&stream, &params) == 0 &&
		      drender_stream_start(stream, fill, &arpeggio) == 0 &&
		      drender_stream_join(stream) == 0;

	if (!played)
		std::cerr << "arpeggio: " << drender_last_error() << '\n';
	drender_stream_close(stream);
	return played ? 0 : 1;
}
