// SPDX-License-Identifier: GPL-2.0-only
/*
 * The simulated link.  It takes the controller's place under the driver's
 * card: bus operations that go to the simulated codecs, and a DMA component
 * that keeps time and moves nothing.
 */

#include <linux/hrtimer.h>
#include <linux/pm_runtime.h>
#include <linux/slab.h>

#include "../../driver/card.h"
#include "../../driver/compat.h"
#include "simulator.h"

#define RESPONSE_UNSOLICITED BIT(4)
#define MAX_TAG 15

struct sim_link {
	struct drender_card card;
	bool up;
	bool answered;
	u32 response;
	unsigned long tags; /* in use */
};

struct sim_stream {
	struct hdac_stream core;
	struct hrtimer timer;
	ktime_t period;
	snd_pcm_uframes_t position;
};

int sim_link_error;

static struct sim_link *to_link(struct device *dev)
{
	return container_of(dev_to_drender_card(dev), struct sim_link, card);
}

static int sim_command(struct hdac_bus *bus, unsigned int command)
{
	struct sim_link *link = to_link(bus->dev);
	struct sim_codec *codec;

	mutex_lock(&sim_lock);
	codec = sim_codecs[command >> 28];
	codec->verbs++;
	codec->faults += !link->up;

	link->answered = link->up && codec->answers_left;
	if (link->answered) {
		codec->answers_left -= codec->answers_left > 0;
		link->response = sim_execute(codec, command);
	}
	mutex_unlock(&sim_lock);
	return 0;
}

/* Fails as the core does after its timeout. */
static int sim_get_response(struct hdac_bus *bus, unsigned int addr,
			    unsigned int *response)
{
	struct sim_link *link = to_link(bus->dev);

	if (!link->answered)
		return -EIO;

	*response = link->response;
	return 0;
}

static const struct hdac_bus_ops sim_bus_ops = {
	.command = sim_command,
	.get_response = sim_get_response,
};

/* Queues an unsolicited response where the core's interrupt code would. */
void sim_link_send_event(struct device *dev, unsigned int addr, u32 response)
{
	struct hdac_bus *bus = &to_link(dev)->card.bus;
	size_t slot;

	spin_lock_irq(&bus->reg_lock);
	bus->unsol_wp = (bus->unsol_wp + 1) % HDA_UNSOL_QUEUE_SIZE;
	slot = bus->unsol_wp;
	bus->unsol_queue[2 * slot] = response;
	bus->unsol_queue[2 * slot + 1] = addr | RESPONSE_UNSOLICITED;
	spin_unlock_irq(&bus->reg_lock);
	schedule_work(&bus->unsol_work);
}

static struct sim_stream *to_stream(struct snd_pcm_substream *substream)
{
	return container_of(drender_link_stream(substream), struct sim_stream,
			    core);
}

/* Context: sim_lock is held. */
static void publish_tag(struct snd_pcm_substream *substream, u8 tag)
{
	unsigned int addr;

	for (addr = 0; addr < SIM_CODECS && sim_codecs[addr]; addr++)
		sim_codecs[addr]
			->tags[substream->pcm->device][substream->stream] = tag;
}

static enum hrtimer_restart sim_period_elapsed(struct hrtimer *timer)
{
	struct sim_stream *stream = container_of(timer, struct sim_stream,
						 timer);
	struct snd_pcm_runtime *runtime = stream->core.substream->runtime;

	WRITE_ONCE(stream->position, (stream->position + runtime->period_size) %
					     runtime->buffer_size);
	snd_pcm_period_elapsed(stream->core.substream);

	/* Starting the stream again restarts the timer by itself. */
	if (!stream->core.running || hrtimer_is_queued(timer))
		return HRTIMER_NORESTART;
	hrtimer_forward_now(timer, stream->period);
	return HRTIMER_RESTART;
}

static int sim_dma_open(struct snd_soc_component *component,
			struct snd_pcm_substream *substream)
{
	static const struct snd_pcm_hardware hardware = {
		.info = SNDRV_PCM_INFO_MMAP | SNDRV_PCM_INFO_MMAP_VALID |
			SNDRV_PCM_INFO_INTERLEAVED | SNDRV_PCM_INFO_BATCH,
		.buffer_bytes_max = SZ_1M,
		.period_bytes_min = SZ_1K,
		.period_bytes_max = SZ_512K,
		.periods_min = 2,
		.periods_max = 128,
	};
	struct sim_link *link = to_link(component->dev);
	struct sim_stream *stream;
	unsigned int tag;

	/* ASoC opens one PCM of a card at a time. */
	tag = find_next_zero_bit(&link->tags, MAX_TAG + 1, 1);
	if (tag > MAX_TAG)
		return -EBUSY;

	stream = kzalloc(sizeof(*stream), GFP_KERNEL);
	if (!stream)
		return -ENOMEM;

	__set_bit(tag, &link->tags);
	stream->core.stream_tag = tag;
	stream->core.substream = substream;
	hrtimer_init(&stream->timer, CLOCK_MONOTONIC, HRTIMER_MODE_REL_SOFT);
	stream->timer.function = sim_period_elapsed;
	substream->runtime->private_data = &stream->core;
	snd_soc_set_runtime_hwparams(substream, &hardware);

	mutex_lock(&sim_lock);
	publish_tag(substream, tag);
	mutex_unlock(&sim_lock);
	return 0;
}

static int sim_dma_close(struct snd_soc_component *component,
			 struct snd_pcm_substream *substream)
{
	struct sim_stream *stream = to_stream(substream);

	if (!drender_link_stream(substream))
		return 0;

	mutex_lock(&sim_lock);
	publish_tag(substream, 0);
	mutex_unlock(&sim_lock);

	hrtimer_cancel(&stream->timer);
	__clear_bit(stream->core.stream_tag, &to_link(component->dev)->tags);
	kfree(stream);
	return 0;
}

static int sim_dma_prepare(struct snd_soc_component *component,
			   struct snd_pcm_substream *substream)
{
	struct snd_pcm_runtime *runtime = substream->runtime;
	struct sim_stream *stream = to_stream(substream);

	stream->position = 0;
	stream->period = div_u64((u64)runtime->period_size * NSEC_PER_SEC,
				 runtime->rate);
	return 0;
}

static int sim_dma_trigger(struct snd_soc_component *component,
			   struct snd_pcm_substream *substream, int cmd)
{
	struct sim_stream *stream = to_stream(substream);

	stream->core.running = cmd == SNDRV_PCM_TRIGGER_START;
	if (stream->core.running)
		hrtimer_start(&stream->timer, stream->period,
			      HRTIMER_MODE_REL_SOFT);
	return 0;
}

static int sim_dma_sync_stop(struct snd_soc_component *component,
			     struct snd_pcm_substream *substream)
{
	hrtimer_cancel(&to_stream(substream)->timer);
	return 0;
}

static snd_pcm_uframes_t sim_dma_pointer(struct snd_soc_component *component,
					 struct snd_pcm_substream *substream)
{
	return READ_ONCE(to_stream(substream)->position);
}

static int sim_dma_construct(struct snd_soc_component *component,
			     struct snd_soc_pcm_runtime *rtd)
{
	return snd_pcm_set_managed_buffer_all(rtd->pcm, SNDRV_DMA_TYPE_VMALLOC,
					      NULL, 0, 0);
}

static const struct snd_soc_component_driver sim_dma_component = {
	.name = SIM_NAME,
	.open = sim_dma_open,
	.close = sim_dma_close,
	.prepare = sim_dma_prepare,
	.trigger = sim_dma_trigger,
	.sync_stop = sim_dma_sync_stop,
	.pointer = sim_dma_pointer,
	.pcm_construct = sim_dma_construct,
	.module_get_upon_open = 1,
};

static struct snd_soc_dai_driver sim_link_dai = {
	.name = DRENDER_LINK_DAI,
	.playback = DRENDER_LINK_STREAM,
	.capture = DRENDER_LINK_STREAM,
};

static int create_card(struct device *dev)
{
	struct sim_link *link;
	struct hdac_bus *bus;
	unsigned int addr;
	int err;

	link = devm_kzalloc(dev, sizeof(*link), GFP_KERNEL);
	if (!link)
		return -ENOMEM;
	link->up = true;
	dev_set_drvdata(dev, &link->card.soc);

	bus = &link->card.bus;
	snd_hdac_bus_init(bus, dev, &sim_bus_ops);
	bus->sync_write = true;
	for (addr = 0; addr < SIM_CODECS && sim_codecs[addr]; addr++)
		bus->codec_mask |= BIT(addr);

	err = devm_snd_soc_register_component(dev, &sim_dma_component,
					      &sim_link_dai, 1);
	if (err)
		return err;

	pm_runtime_set_active(dev);
	err = devm_pm_runtime_enable(dev);
	if (err)
		return err;

	pm_runtime_get_noresume(dev);
	err = drender_card_register(&link->card);
	pm_runtime_put_noidle(dev);
	return err;
}

/* The error goes to whoever asked for the probe, not to the log. */
static int sim_link_probe(struct platform_device *pdev)
{
	sim_link_error = create_card(&pdev->dev);
	return sim_link_error ? -ENODEV : 0;
}

static void sim_link_remove(struct platform_device *pdev)
{
	struct drender_card *card = dev_to_drender_card(&pdev->dev);

	pm_runtime_get_sync(&pdev->dev);
	drender_card_unregister(card);
	snd_hdac_bus_exit(&card->bus);
	pm_runtime_put_noidle(&pdev->dev);
}

/* A link in reset resets its codecs. */
static int sim_link_suspend(struct device *dev)
{
	unsigned int addr;

	mutex_lock(&sim_lock);
	to_link(dev)->up = false;
	for (addr = 0; addr < SIM_CODECS && sim_codecs[addr]; addr++)
		sim_lose_power(sim_codecs[addr]);
	mutex_unlock(&sim_lock);
	return 0;
}

static int sim_link_resume(struct device *dev)
{
	mutex_lock(&sim_lock);
	to_link(dev)->up = true;
	mutex_unlock(&sim_lock);
	return 0;
}

static int sim_link_prepare(struct device *dev)
{
	return snd_soc_suspend(dev);
}

static void sim_link_complete(struct device *dev)
{
	snd_soc_resume(dev);
}

static const struct dev_pm_ops sim_link_pm = {
	.prepare = pm_sleep_ptr(sim_link_prepare),
	.complete = pm_sleep_ptr(sim_link_complete),
	SYSTEM_SLEEP_PM_OPS(sim_link_suspend, sim_link_resume)
		RUNTIME_PM_OPS(sim_link_suspend, sim_link_resume, NULL)
};

struct platform_driver sim_link_driver = {
	.probe = sim_link_probe,
	.DRENDER_PLATFORM_REMOVE = sim_link_remove,
	.driver.name = SIM_NAME,
	.driver.pm = pm_ptr(&sim_link_pm),
	.driver.suppress_bind_attrs = true,
};
