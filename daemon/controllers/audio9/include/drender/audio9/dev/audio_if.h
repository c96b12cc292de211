/* SPDX-License-Identifier: MIT */
/* OpenBSD's audio(9): what a low-level driver offers to the upper layer. */
#ifndef DEV_AUDIO_IF_H
#define DEV_AUDIO_IF_H

#include <sys/types.h>
#include <sys/audioio.h>
#include <sys/device.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The flags of open() */
#define FREAD 1
#define FWRITE 2

/* The type and flags of allocm() */
#define M_DEVBUF 2
#define M_WAITOK 1
#define M_NOWAIT 2

#define SPKR_OFF 0
#define SPKR_ON 1

/* The usual bytes for a sample of so many bits */
#define AUDIO_BPS(bits) ((bits) <= 8 ? 1 : (bits) <= 16 ? 2 : 4)

struct audio_params {
	unsigned long sample_rate;
	unsigned int encoding;
	unsigned int precision; /* bits a sample */
	unsigned int bps; /* bytes a sample */
	unsigned int msb; /* whether the bits are at the top of those bytes */
	unsigned int channels;
};

/* Errors are positive errno values.  Sizes are in bytes. */
struct audio_hw_if {
	int (*open)(void *hdl, int flags);
	void (*close)(void *hdl);
	int (*set_params)(void *hdl, int setmode, int usemode,
			  struct audio_params *play, struct audio_params *rec);
	int (*round_blocksize)(void *hdl, int size);
	int (*commit_settings)(void *hdl);
	int (*init_output)(void *hdl, void *buffer, int size);
	int (*init_input)(void *hdl, void *buffer, int size);
	int (*start_output)(void *hdl, void *block, int size,
			    void (*intr)(void *), void *arg);
	int (*start_input)(void *hdl, void *block, int size,
			   void (*intr)(void *), void *arg);
	int (*halt_output)(void *hdl);
	int (*halt_input)(void *hdl);
	int (*speaker_ctl)(void *hdl, int on);
	int (*setfd)(void *hdl, int full_duplex);
	int (*set_port)(void *hdl, struct mixer_ctrl *control);
	int (*get_port)(void *hdl, struct mixer_ctrl *control);
	int (*query_devinfo)(void *hdl, struct mixer_devinfo *info);
	void *(*allocm)(void *hdl, int direction, size_t size, int type,
			int flags);
	void (*freem)(void *hdl, void *address, int type);
	size_t (*round_buffersize)(void *hdl, int direction, size_t size);
	int (*get_props)(void *hdl);
	int (*trigger_output)(void *hdl, void *start, void *end, int block_size,
			      void (*intr)(void *), void *arg,
			      struct audio_params *params);
	int (*trigger_input)(void *hdl, void *start, void *end, int block_size,
			     void (*intr)(void *), void *arg,
			     struct audio_params *params);
};

#pragma GCC visibility push(default)

/*
 * The driver exports audio9_attach(), which calls audio_attach_mi() once and
 * returns 0 or an errno.  If it succeeds, audio9_detach() is the last call that
 * the driver gets; that one is optional.
 */
int audio9_attach(struct device *self);
void audio9_detach(struct device *self);

/* Returns NULL if the table lacks a method that is not optional. */
struct device *audio_attach_mi(const struct audio_hw_if *methods, void *hdl,
			       struct device *self);

/*
 * Held around start_output() and start_input().  It nests, so a driver may call
 * intr with or without it.
 */
struct mutex;
extern struct mutex audio_lock;
void mtx_enter(struct mutex *mutex);
void mtx_leave(struct mutex *mutex);

#pragma GCC visibility pop

#ifdef __cplusplus
}
#endif

#endif
