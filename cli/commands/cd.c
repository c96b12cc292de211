// SPDX-License-Identifier: MIT
/* drender cd: the drive, the disc, playing and ripping. */
#include <errno.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cli/command.h"
#include "cli/interrupt.h"
#include "cli/json.h"
#include "cli/progress.h"
#include "cli/table.h"
#include "common/cd.h"

#define BYTES_PER_SECOND (CD_RATE * 4.0)
#define READ_BLOCKS 50
#define WATCH_MS 100

/* The arguments: a word that is not a number is the source. */
struct job {
	const struct invocation *call;
	struct drender_cd *cd;
	const char *source;
	unsigned int count;
	uint32_t numbers[CD_MAX_TRACKS];
};

struct action {
	int (*run)(const struct job *job);
	unsigned int min_numbers, max_numbers;
	bool follows_playback; /* with no source, it means the CD that is playing */
};

static char buffer[READ_BLOCKS * DRENDER_CD_BLOCK_BYTES];

#define TIME_OF(blocks) format_time((char[24]){ 0 }, blocks)

static char *format_time(char *text, uint32_t blocks)
{
	uint32_t seconds = blocks / DRENDER_CD_BLOCKS_PER_SECOND;

	snprintf(text, 24, "%02u:%02u:%02u", seconds / 60, seconds % 60,
		 blocks % DRENDER_CD_BLOCKS_PER_SECOND);
	return text;
}

static struct drender_cd_track track_of(const struct job *job,
					unsigned int number)
{
	struct drender_cd_track track = { .size = sizeof(track) };

	drender_cd_track(job->cd, number, &track);
	return track;
}

static const char *drive_state(uint32_t flags)
{
	if (flags & DRENDER_CD_TRAY_OPEN)
		return "tray open";
	if (flags & DRENDER_CD_NOT_READY)
		return "not ready";
	return flags & DRENDER_CD_HAS_DISC ? "disc loaded" : "no disc";
}

static int identify(const struct job *job)
{
	struct drender_cd_identity drive = { .size = sizeof(drive) };
	int err = drender_cd_identify(job->cd, &drive);

	if (err)
		return library_result(err);
	if (!option_given(job->call, "json")) {
		printf("%s %s %s: %s\n", QUOTED(drive.vendor),
		       QUOTED(drive.model), QUOTED(drive.revision),
		       drive_state(drive.flags));
		return 0;
	}
	json_object(NULL);
	json_string("vendor", drive.vendor);
	json_string("model", drive.model);
	json_string("revision", drive.revision);
	json_bool("image", drive.flags & DRENDER_CD_IMAGE);
	json_string("state", drive_state(drive.flags));
	json_end();
	return 0;
}

static void contents_json(const struct job *job,
			  const struct drender_cd_disc *disc)
{
	json_object(NULL);
	json_integer("first_track", disc->first_track);
	json_integer("last_track", disc->last_track);
	json_integer("blocks", disc->blocks);
	json_string("catalogue", disc->catalogue);
	json_string("title", disc->title);
	json_string("performer", disc->performer);
	json_array("tracks");
	for (uint32_t number = disc->first_track; number <= disc->last_track;
	     number++) {
		struct drender_cd_track track = track_of(job, number);

		json_object(NULL);
		json_integer("number", number);
		json_integer("start", track.start);
		json_integer("blocks", track.blocks);
		json_bool("audio", !(track.flags & DRENDER_CD_DATA));
		json_bool("copy_permitted",
			  track.flags & DRENDER_CD_COPY_PERMITTED);
		json_bool("pre_emphasis",
			  track.flags & DRENDER_CD_PRE_EMPHASIS);
		json_string("title", track.title);
		json_string("performer", track.performer);
		json_end();
	}
	json_end();
	json_end();
}

static int contents(const struct job *job)
{
	struct drender_cd_disc disc = { .size = sizeof(disc) };
	int err = drender_cd_contents(job->cd, &disc);
	struct table *table;

	if (err)
		return library_result(err);
	if (option_given(job->call, "json")) {
		contents_json(job, &disc);
		return 0;
	}
	if (*disc.title)
		printf("%s%s%s\n", QUOTED(disc.performer),
		       *disc.performer ? ": " : "", QUOTED(disc.title));
	table = table_new(">TRACK\t>START\t>BLOCKS\tLENGTH\tTYPE\tTITLE");
	for (uint32_t number = disc.first_track; number <= disc.last_track;
	     number++) {
		struct drender_cd_track track = track_of(job, number);

		table_cell(table, "%u", number);
		table_cell(table, "%u", track.start);
		table_cell(table, "%u", track.blocks);
		table_cell(table, "%s", TIME_OF(track.blocks));
		table_cell(table, "%s%s",
			   track.flags & DRENDER_CD_DATA ? "data" : "audio",
			   track.flags & DRENDER_CD_PRE_EMPHASIS ?
				   ", pre-emphasis" :
				   "");
		table_cell(table, "%s", track.title);
	}
	table_print(table);
	printf("%u blocks, %s\n", disc.blocks, TIME_OF(disc.blocks));
	return 0;
}

static bool is_sounding(const struct drender_cd_status *status)
{
	return status->state == DRENDER_CD_PLAYING ||
	       status->state == DRENDER_CD_PAUSED;
}

static int wait_for_end(const struct job *job, uint32_t start)
{
	struct drender_cd_status status = { .size = sizeof(status) };

	catch_interrupts();
	while (!interrupted() && !drender_cd_status(job->cd, &status) &&
	       is_sounding(&status)) {
		progress_show("CD", (status.position - start) / 75.0,
			      (status.end - start) / 75.0);
		interruptible_poll(NULL, 0, WATCH_MS);
	}
	progress_end();
	if (interrupted())
		return library_result(drender_cd_stop(job->cd));
	return status.state == DRENDER_CD_FAILED ?
		       fail("%s", drender_last_error()) :
		       0;
}

static int play(const struct job *job)
{
	struct drender_cd_disc disc = { .size = sizeof(disc) };
	int err = drender_cd_contents(job->cd, &disc);
	uint32_t number = job->count ? job->numbers[0] : disc.first_track;

	while (!err && !job->count && number < disc.last_track &&
	       track_of(job, number).flags & DRENDER_CD_DATA)
		number++;
	if (!err)
		err = drender_cd_play_track(
			job->cd, number,
			!job->count || option_given(job->call, "onward"));
	if (err || !option_given(job->call, "wait"))
		return library_result(err);
	return wait_for_end(job, track_of(job, number).start);
}

static int pause_playing(const struct job *job)
{
	return library_result(drender_cd_pause(job->cd, true));
}

static int resume(const struct job *job)
{
	return library_result(drender_cd_pause(job->cd, false));
}

static int stop(const struct job *job)
{
	return library_result(drender_cd_stop(job->cd));
}

/* 0 if it is not known. */
static uint32_t track_at(const struct job *job, uint32_t block)
{
	struct drender_cd_disc disc = { .size = sizeof(disc) };
	uint32_t number;

	if (drender_cd_contents(job->cd, &disc))
		return 0;
	for (number = disc.last_track; number > disc.first_track; number--)
		if (track_of(job, number).start <= block)
			break;
	return number;
}

static int show_status(const struct job *job)
{
	struct drender_cd_status status = { .size = sizeof(status) };
	int err = drender_cd_status(job->cd, &status);
	const char *state = status.state == DRENDER_CD_PAUSED ? "paused" :
								"playing";
	uint32_t track = is_sounding(&status) ? track_at(job, status.position) :
						0;

	if (err)
		return library_result(err);
	if (option_given(job->call, "json")) {
		json_object(NULL);
		json_string("state", is_sounding(&status) ? state : "stopped");
		json_integer("track", track);
		json_integer("position", status.position);
		json_integer("end", status.end);
		json_end();
	} else if (track) {
		printf("%s track %u at %s\n", state, track,
		       TIME_OF(max64(0, (int64_t)status.position -
						track_of(job, track).start)));
	} else {
		puts(is_sounding(&status) ? state : "stopped");
	}
	return 0;
}

static int eject(const struct job *job)
{
	return library_result(drender_cd_set_tray(job->cd, true));
}

static int close_tray(const struct job *job)
{
	return library_result(drender_cd_set_tray(job->cd, false));
}

static int lock(const struct job *job)
{
	return library_result(drender_cd_set_lock(job->cd, true));
}

static int unlock(const struct job *job)
{
	return library_result(drender_cd_set_lock(job->cd, false));
}

static int read_blocks(const struct job *job)
{
	if (isatty(STDOUT_FILENO))
		return usage_error("send the samples to a file or a pipe");
	for (uint32_t done = 0; done < job->numbers[1]; done += READ_BLOCKS) {
		size_t blocks = min64(job->numbers[1] - done, READ_BLOCKS);
		int err = drender_cd_read(job->cd, job->numbers[0] + done,
					  blocks, buffer);

		if (err)
			return library_result(err);
		if (fwrite(buffer, DRENDER_CD_BLOCK_BYTES, blocks, stdout) !=
		    blocks)
			return fail("cannot write: %m");
	}
	return 0;
}

static int copy_track(const struct job *job, unsigned int number, FILE *file,
		      const char *path)
{
	double seconds = track_of(job, number).blocks / 75.0;
	uint64_t done = 0;
	ssize_t got;

	while ((got = drender_cd_read_wav(job->cd, number, done, buffer,
					  sizeof(buffer))) > 0 &&
	       !interrupted() && fwrite(buffer, got, 1, file) == 1) {
		done += got;
		progress_show(path, done / BYTES_PER_SECOND, seconds);
	}
	progress_end();
	if (interrupted())
		return fail("interrupted");
	return got > 0 ? fail("%s: %m", QUOTED(path)) : library_result(got);
}

/* A track gets its name only once it is whole. */
static int rip_track(const struct job *job, unsigned int number,
		     const char *folder)
{
	char path[PATH_MAX], partial[PATH_MAX + 8];
	FILE *file;
	int status;

	snprintf(path, sizeof(path), "%s/track%02u.wav", folder, number);
	snprintf(partial, sizeof(partial), "%s.part", path);
	if (!option_given(job->call, "force") && !access(path, F_OK))
		return fail("%s exists; --force replaces it", QUOTED(path));
	file = fopen(partial, "we");
	if (!file)
		return fail("%s: %m", QUOTED(path));
	status = copy_track(job, number, file, strrchr(path, '/') + 1);
	if ((fclose(file) && !status) || (!status && rename(partial, path)))
		status = fail("%s: %m", QUOTED(path));
	if (status)
		unlink(partial);
	else
		puts(path);
	return status;
}

static int rip(const struct job *job)
{
	const char *folder = option_value(job->call, "output") ?: ".";
	struct drender_cd_disc disc = { .size = sizeof(disc) };
	int status = library_result(drender_cd_contents(job->cd, &disc));
	struct job all = *job;

	for (uint32_t number = disc.first_track;
	     !status && !job->count && number <= disc.last_track; number++)
		if (!(track_of(job, number).flags & DRENDER_CD_DATA))
			all.numbers[all.count++] = number;
	if (status)
		return status;
	if (!all.count)
		return fail("the disc has no audio tracks");
	if (mkdir(folder, 0777) && errno != EEXIST)
		return fail("%s: %m", QUOTED(folder));
	catch_interrupts();
	for (unsigned int i = 0; !status && i < all.count; i++)
		status = rip_track(job, all.numbers[i], folder);
	return status;
}

/* NULL if no CD is playing.  The result points into stream. */
static const char *playing_source(struct drender_stream_info *stream)
{
	const char *source = NULL;
	struct drender *daemon;
	uint32_t start, blocks;

	if (drender_connect(&daemon, NULL))
		return NULL;
	while (!source && drender_next_stream(daemon, stream) > 0)
		if (stream->state != DRENDER_STATE_STOPPED)
			source = cd_stream_source(stream->name, &start,
						  &blocks);
	drender_disconnect(daemon);
	return source;
}

static int parse_arguments(struct job *job, const struct action *action)
{
	for (char **word = job->call->argv; *word; word++) {
		bool is_number = **word &&
				 !(*word)[strspn(*word, "0123456789")];
		long number;

		if (is_number ? job->count == action->max_numbers :
				!!job->source)
			return usage_error("\"%s\" is one argument too many",
					   QUOTED(*word));
		if (!is_number)
			job->source = *word;
		else if (parse_integer("a track or block", *word, 0, INT_MAX,
				       &number))
			return EXIT_USAGE;
		else
			job->numbers[job->count++] = number;
	}
	return job->count < action->min_numbers ?
		       usage_error("a number is missing") :
		       0;
}

static int run(const struct invocation *call)
{
	struct drender_stream_info stream = { .size = sizeof(stream) };
	const struct action *action = call->command->data;
	struct job job = { .call = call };
	int status = parse_arguments(&job, action);

	if (status)
		return status;
	/* "" names no disc, so with nothing playing the state is "stopped". */
	if (!job.source && action->follows_playback)
		job.source = playing_source(&stream) ?: "";
	status = library_result(drender_cd_open(&job.cd, job.source, 0));
	if (!status)
		status = action->run(&job);
	drender_cd_close(job.cd);
	return status;
}

#define SOURCE_HELP \
	"SOURCE is a drive or a cue sheet; by default $DRENDER_CD or the first drive."

#define CD_COMMAND(variable, word, arguments, ...)                             \
	static const struct command variable = { .name = "cd " word,           \
						 .group = GROUP_DEVICES,       \
						 .usage =                      \
							 "[SOURCE]" arguments, \
						 .max_args = ANY_NUMBER,       \
						 .complete = "@files",         \
						 .run = run,                   \
						 __VA_ARGS__ };                \
	REGISTER_COMMAND(variable)
#define ACTION(...) (&(const struct action){ __VA_ARGS__ })

CD_COMMAND(cd_identify, "identify", "", .data = ACTION(identify),
	   .summary = "Name the drive, and say whether it has a disc",
	   .details = SOURCE_HELP, .options = OPTIONS(JSON_OPTION));
CD_COMMAND(cd_contents, "contents", "", .data = ACTION(contents),
	   .summary = "List the tracks", .details = SOURCE_HELP,
	   .options = OPTIONS(JSON_OPTION));
CD_COMMAND(cd_play, "play", " [TRACK]", .data = ACTION(play, 0, 1),
	   .summary = "Play the disc, or a track, in the background",
	   .details = SOURCE_HELP,
	   .options = OPTIONS({ "onward", 'o', NULL,
				"Go on to the tracks after TRACK" },
			      { "wait", 'w', NULL,
				"Stay until it ends, and show progress" }));
CD_COMMAND(cd_pause, "pause", "", .data = ACTION(pause_playing, 0, 0, true),
	   .summary = "Pause the CD that is playing");
CD_COMMAND(cd_resume, "resume", "", .data = ACTION(resume, 0, 0, true),
	   .summary = "Carry on after a pause");
CD_COMMAND(cd_stop, "stop", "", .data = ACTION(stop, 0, 0, true),
	   .summary = "Stop the CD that is playing");
CD_COMMAND(cd_status, "status", "", .data = ACTION(show_status, 0, 0, true),
	   .summary = "Show the track and time being played",
	   .options = OPTIONS(JSON_OPTION));
CD_COMMAND(cd_eject, "eject", "", .data = ACTION(eject),
	   .summary = "Open the tray");
CD_COMMAND(cd_close, "close", "", .data = ACTION(close_tray),
	   .summary = "Close the tray");
CD_COMMAND(cd_lock, "lock", "", .data = ACTION(lock),
	   .summary = "Keep the tray shut");
CD_COMMAND(cd_unlock, "unlock", "", .data = ACTION(unlock),
	   .summary = "Let the tray open again");
CD_COMMAND(
	cd_read, "read", " START BLOCKS", .data = ACTION(read_blocks, 2, 2),
	.summary = "Write blocks of raw audio to standard output",
	.details =
		"A block, or CD frame, is 1/75 s of 44100 Hz stereo S16_LE.\n" SOURCE_HELP);
CD_COMMAND(cd_rip, "rip", " [TRACK...]", .data = ACTION(rip, 0, CD_MAX_TRACKS),
	   .summary = "Save audio tracks as trackNN.wav",
	   .details = SOURCE_HELP,
	   .options = OPTIONS(
		   { "output", 'o', "FOLDER", "Save them here", "@files" },
		   { "force", 'f', NULL, "Replace files that exist" }));
