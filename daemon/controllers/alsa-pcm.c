// SPDX-License-Identifier: MIT
/* Moving frames to and from an open ALSA PCM.  Context: the audio thread. */
#include "common/error.h"
#include "daemon/controllers/alsa.h"

static struct alsa_pcm *to_alsa(struct pcm *pcm)
{
	return container_of(pcm, struct alsa_pcm, pcm);
}

static int device_failed(struct alsa_pcm *alsa, long err)
{
	if (err == -ENODEV || err == -EBADFD ||
	    snd_pcm_state(alsa->handle) == SND_PCM_STATE_DISCONNECTED)
		return failed(
			-ENODEV,
			"it has been unplugged or unbound: put it back, or choose another");
	return failed((int)err, "ALSA says \"%s\": see the kernel's log",
		      snd_strerror((int)err));
}

static bool is_interruption(long err)
{
	return err == -EPIPE || err == -ESTRPIPE;
}

/* Empties the device, which will start again from what it had played. */
static int restart(struct alsa_pcm *alsa, long cause)
{
	int err;

	if (cause == -EPIPE) {
		alsa->pcm.underruns++;
		alsa->played = alsa->end;
	}
	snd_pcm_drop(alsa->handle);
	err = snd_pcm_prepare(alsa->handle);
	if (err)
		return device_failed(alsa, err);
	alsa->end = alsa->played;
	alsa->cursor = alsa->played;
	alsa->running = false;
	alsa->interruption = 0;
	return 0;
}

/* Returns the frames that are still in the buffer, or an error. */
static long read_fill(struct alsa_pcm *alsa, int64_t *latency)
{
	snd_pcm_sframes_t room, delay = 0;
	long fill;

	if (alsa->margin) {
		room = snd_pcm_avail(alsa->handle);
	} else {
		int err = snd_pcm_avail_delay(alsa->handle, &room, &delay);

		if (err)
			room = err;
	}
	if (room == -ESTRPIPE) {
		/* The pointer from before the suspend is still there to read. */
		room = snd_pcm_avail_update(alsa->handle);
		if (room >= 0)
			alsa->played = clamp64(alsa->end + room -
						       alsa->pcm.buffer_frames,
					       alsa->played, alsa->end);
		return -ESTRPIPE;
	}
	if (room < 0)
		return room;
	fill = (long)alsa->pcm.buffer_frames - room;
	*latency = max64(delay - fill, 0);
	return fill < 0 ? -EPIPE : fill;
}

static int alsa_position(struct pcm *pcm, struct pcm_position *position)
{
	struct alsa_pcm *alsa = to_alsa(pcm);
	long fill = alsa->interruption;

	if (!fill)
		fill = alsa->running ? read_fill(alsa, &position->latency) :
				       alsa->end - alsa->played;
	if (is_interruption(fill)) {
		int err = restart(alsa, fill);

		if (err)
			return err;
	} else if (fill < 0) {
		return device_failed(alsa, fill);
	} else {
		alsa->played = max64(alsa->played, alsa->end - fill);
	}

	position->played = alsa->played;
	position->end = alsa->end;
	position->writable = alsa->end;
	if (alsa->margin)
		position->writable = min64(alsa->played + alsa->margin,
					   alsa->end);
	return 0;
}

/* Moves ALSA's write pointer as near to a time as the hardware's allows. */
static long seek(struct alsa_pcm *alsa, int64_t time)
{
	snd_pcm_sframes_t moved = 0;

	if (time < alsa->cursor)
		moved = snd_pcm_rewind(alsa->handle, alsa->cursor - time);
	else if (time > alsa->cursor)
		moved = snd_pcm_forward(alsa->handle, time - alsa->cursor);
	if (moved < 0)
		return moved;
	alsa->cursor += time < alsa->cursor ? -moved : moved;
	return 0;
}

/* An underrun or a suspend is put right by the next position(). */
static int note_result(struct alsa_pcm *alsa, long result)
{
	if (is_interruption(result))
		alsa->interruption = (int)result;
	else if (result < 0)
		return device_failed(alsa, result);
	return 0;
}

static int alsa_write(struct pcm *pcm, int64_t at, const void *data,
		      size_t frames)
{
	size_t frame_bytes = drender_frame_bytes(&pcm->format);
	struct alsa_pcm *alsa = to_alsa(pcm);
	int64_t end = at + (int64_t)frames;
	long result;

	if (alsa->interruption || at > alsa->end)
		return 0;
	result = seek(alsa, at);
	/* If we were held up, the first of these frames have had their turn. */
	if (!result && alsa->cursor >= at && alsa->cursor < end)
		result = snd_pcm_writei(alsa->handle,
					(const char *)data + (alsa->cursor -
							      at) * frame_bytes,
					end - alsa->cursor);
	if (result > 0) {
		alsa->cursor += result;
		alsa->end = max64(alsa->end, alsa->cursor);
	}
	return note_result(alsa, result == -EAGAIN ? 0 : result);
}

static int alsa_commit(struct pcm *pcm)
{
	struct alsa_pcm *alsa = to_alsa(pcm);
	long result;

	if (alsa->interruption)
		return 0;
	result = seek(alsa, alsa->end);
	if (!result && !alsa->running) {
		if (snd_pcm_state(alsa->handle) != SND_PCM_STATE_RUNNING)
			result = snd_pcm_start(alsa->handle);
		alsa->running = !result;
	}
	return note_result(alsa, result);
}

static ssize_t alsa_read(struct pcm *pcm, void *data, size_t frames)
{
	struct alsa_pcm *alsa = to_alsa(pcm);
	long result = alsa->running ? 0 : snd_pcm_start(alsa->handle);

	alsa->running = true;
	if (!result)
		result = snd_pcm_readi(alsa->handle, data, frames);
	if (is_interruption(result))
		return restart(alsa, result);
	if (result == -EAGAIN)
		return 0;
	return result < 0 ? device_failed(alsa, result) : result;
}

static void alsa_close(struct pcm *pcm)
{
	struct alsa_pcm *alsa = to_alsa(pcm);

	snd_pcm_close(alsa->handle);
	free(alsa);
}

const struct pcm_ops alsa_pcm_ops = {
	.position = alsa_position,
	.write = alsa_write,
	.commit = alsa_commit,
	.read = alsa_read,
	.close = alsa_close,
};
