// SPDX-License-Identifier: GPL-2.0-only
/*
 * The controller's DMA engines as an ASoC component.
 *
 * A PCM borrows an engine of its direction from open to close.  Everything is
 * programmed in prepare, so that a stream which slept through a loss of power
 * needs nothing more than the prepare that ALSA asks of it anyway.
 */

#include <sound/hda_register.h>
#include <sound/pcm_params.h>

#include "compat.h"
#include "controller.h"

/* Half of the descriptor list; the rest is for breaks between pages. */
#define MAX_PERIODS (AZX_MAX_BDL_ENTRIES / 2)

struct buffer_descriptor {
	__le64 address;
	__le32 size;
	__le32 interrupt; /* when it is complete */
};

static const struct snd_pcm_hardware drender_pcm_hardware = {
	.info = SNDRV_PCM_INFO_MMAP | SNDRV_PCM_INFO_MMAP_VALID |
		SNDRV_PCM_INFO_INTERLEAVED | SNDRV_PCM_INFO_BLOCK_TRANSFER |
		SNDRV_PCM_INFO_PAUSE | SNDRV_PCM_INFO_NO_PERIOD_WAKEUP,
	.buffer_bytes_max = AZX_MAX_BUF_SIZE,
	.period_bytes_min = 128,
	.period_bytes_max = AZX_MAX_BUF_SIZE / 2,
	.periods_min = 2,
	.periods_max = MAX_PERIODS,
};

static struct drender_engine *to_engine(struct hdac_stream *stream)
{
	return container_of(stream, struct drender_engine, stream);
}

static int constrain_periods(struct snd_pcm_runtime *runtime,
			     const struct drender_traits *traits)
{
	/* The delay scales with the rate, to four times at 192 kHz. */
	unsigned int min_frames = 4 * traits->irq_delay + 1;
	int err;

	err = snd_pcm_hw_constraint_integer(runtime,
					    SNDRV_PCM_HW_PARAM_PERIODS);
	if (err < 0)
		return err;

	err = snd_pcm_hw_constraint_minmax(runtime,
					   SNDRV_PCM_HW_PARAM_PERIOD_SIZE,
					   min_frames, UINT_MAX);
	if (err < 0)
		return err;

	return snd_pcm_hw_constraint_step(runtime, 0,
					  SNDRV_PCM_HW_PARAM_PERIOD_BYTES,
					  traits->period_align);
}

static int drender_dma_open(struct snd_soc_component *component,
			    struct snd_pcm_substream *substream)
{
	struct drender_controller *ctl = dev_to_controller(component->dev);
	struct snd_pcm_runtime *runtime = substream->runtime;
	int err;

	snd_soc_set_runtime_hwparams(substream, &drender_pcm_hardware);
	err = constrain_periods(runtime, ctl->traits);
	if (err)
		return err;

	runtime->private_data = snd_hdac_stream_assign(&ctl->card.bus,
						       substream);
	return runtime->private_data ? 0 : -EBUSY;
}

static int drender_dma_close(struct snd_soc_component *component,
			     struct snd_pcm_substream *substream)
{
	struct hdac_stream *stream = drender_link_stream(substream);

	/* ASoC can also unwind an open that got no engine. */
	if (stream)
		snd_hdac_stream_release(stream);
	return 0;
}

static int drender_dma_prepare(struct snd_soc_component *component,
			       struct snd_pcm_substream *substream)
{
	struct hdac_stream *stream = drender_link_stream(substream);
	int err;

	snd_hdac_stream_reset(stream);
	to_engine(stream)->origin = 0;

	/* The buffer may have moved even if its size has not changed. */
	stream->bufsize = 0;
	err = snd_hdac_stream_set_params(stream, stream->format_val);
	if (err)
		return err;

	return snd_hdac_stream_setup(stream, false);
}

static int drender_dma_hw_free(struct snd_soc_component *component,
			       struct snd_pcm_substream *substream)
{
	snd_hdac_stream_cleanup(drender_link_stream(substream));
	return 0;
}

/* Where in the buffer the engine is, in bytes. */
static inline u32 position(struct hdac_stream *stream)
{
	u32 bytes;

	if (stream->bus->use_posbuf)
		bytes = le32_to_cpu(READ_ONCE(*stream->posbuf));
	else
		bytes = snd_hdac_stream_readl(stream, SD_LPIB);

	/* The count reaches the buffer's size before it wraps. */
	if (bytes >= stream->bufsize)
		bytes = 0;

	bytes += to_engine(stream)->origin;
	return bytes < stream->bufsize ? bytes : bytes - stream->bufsize;
}

/* Context: atomic, with interrupts off. */
static snd_pcm_uframes_t drender_dma_pointer(struct snd_pcm_substream *substream)
{
	return bytes_to_frames(substream->runtime,
			       position(drender_link_stream(substream)));
}

/* Rewrites the descriptor list so that it begins where a paused engine is. */
static int begin_list_here(struct hdac_stream *stream)
{
	struct snd_dma_buffer *buffer = snd_pcm_get_dma_buf(stream->substream);
	struct buffer_descriptor *list = (void *)stream->bdl.area;
	u32 origin = position(stream), done = 0, count = 0;

	while (done < stream->bufsize) {
		u32 offset = (origin + done) % stream->bufsize;
		u32 to_period = stream->period_bytes -
				offset % stream->period_bytes;
		u32 size = min(to_period, stream->bufsize - done);

		if (count == AZX_MAX_BDL_ENTRIES)
			return -EINVAL;

		size = snd_sgbuf_get_chunk_size(buffer, offset, size);
		list[count].address =
			cpu_to_le64(snd_sgbuf_get_addr(buffer, offset));
		list[count].size = cpu_to_le32(size);
		list[count].interrupt = cpu_to_le32(size == to_period &&
						    !stream->no_period_wakeup);
		done += size;
		count++;
	}

	to_engine(stream)->origin = origin;
	*stream->posbuf = 0;
	snd_hdac_stream_writew(stream, SD_LVI, count - 1);
	return 0;
}

static int release_pause(struct drender_controller *ctl,
			 struct hdac_stream *stream)
{
	/*
	 * The core has just backdated this.  Without period wake-ups it would
	 * conclude that the buffer has gone round, and report an xrun.
	 */
	if (stream->no_period_wakeup)
		stream->substream->runtime->hw_ptr_jiffies = jiffies;

	return ctl->traits->run_rewinds ? begin_list_here(stream) : 0;
}

/* Context: atomic, with interrupts off. */
static int drender_dma_trigger(struct snd_soc_component *component,
			       struct snd_pcm_substream *substream, int cmd)
{
	struct hdac_stream *stream = drender_link_stream(substream);
	bool start = cmd == SNDRV_PCM_TRIGGER_START ||
		     cmd == SNDRV_PCM_TRIGGER_PAUSE_RELEASE;
	int err;

	if (cmd == SNDRV_PCM_TRIGGER_PAUSE_RELEASE) {
		err = release_pause(dev_to_controller(component->dev), stream);
		if (err)
			return err;
	}

	/* All engines share the interrupt control register. */
	spin_lock(&stream->bus->reg_lock);
	if (start)
		snd_hdac_stream_start(stream);
	else
		snd_hdac_stream_stop(stream);
	spin_unlock(&stream->bus->reg_lock);

	if (!start)
		snd_hdac_stream_sync(stream, false, BIT(stream->index));
	return 0;
}

static int drender_dma_construct(struct snd_soc_component *component,
				 struct snd_soc_pcm_runtime *rtd)
{
	struct drender_card *card = dev_to_drender_card(component->dev);

	/*
	 * ASoC's pointer callback would also ask every DAI and component for a
	 * delay that none has.  That costs more than the rest of the query.
	 * The links are not DPCM, and ASoC has filled in its ops by now.
	 */
	rtd->ops.pointer = drender_dma_pointer;

	rtd->pcm->card->sync_irq = card->bus.irq;
	return snd_pcm_set_managed_buffer_all(rtd->pcm, SNDRV_DMA_TYPE_DEV_SG,
					      component->dev, 0,
					      AZX_MAX_BUF_SIZE);
}

static const struct snd_soc_component_driver drender_dma_component = {
	.name = "drender-dma",
	.open = drender_dma_open,
	.close = drender_dma_close,
	.prepare = drender_dma_prepare,
	.hw_free = drender_dma_hw_free,
	.trigger = drender_dma_trigger,
	.pcm_construct = drender_dma_construct,
	.module_get_upon_open = 1,
};

static struct snd_soc_dai_driver drender_link_dai = {
	.name = DRENDER_LINK_DAI,
	.playback = DRENDER_LINK_STREAM,
	.capture = DRENDER_LINK_STREAM,
};

int drender_dma_register(struct device *dev)
{
	return devm_snd_soc_register_component(dev, &drender_dma_component,
					       &drender_link_dai, 1);
}
