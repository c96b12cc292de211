// SPDX-License-Identifier: GPL-2.0-only
/*
 * The simulator's files, in debugfs under snd-drender-sim/:
 *
 *   dump	takes the text of one or more codecs, for addresses from 0
 *   codecN	gives the struct sim_codec at address N
 *   control	takes one command for each write:
 *	probe [N]		make the card, with codec 0 giving only N answers
 *	remove			remove it, and forget the codecs
 *	plug ADDR NID 0|1	pull or push a plug
 *	eld ADDR NID HEX	connect a display with this ELD
 *	answer ADDR N		fall silent after N more verbs; -1 for never
 *	board NAME VALUE...	give codec 0 a device tree property, for probe
 */

#include <linux/debugfs.h>
#include <linux/module.h>
#include <linux/property.h>
#include <linux/slab.h>

#include "simulator.h"

#define MAX_DUMP_SIZE SZ_256K
#define MAX_COMMAND_SIZE 512
#define MAX_PROPERTIES 4
#define MAX_CELLS 8

DEFINE_MUTEX(sim_lock);
struct sim_codec *sim_codecs[SIM_CODECS];

/* Takes commands one at a time, and guards what follows.  Outside sim_lock. */
static DEFINE_MUTEX(command_lock);
static char dump[MAX_DUMP_SIZE + 1];
static size_t dump_size;
static struct platform_device *link;
static struct dentry *folder;

static struct {
	unsigned int count;
	char names[MAX_PROPERTIES][32];
	u32 cells[MAX_PROPERTIES][MAX_CELLS];
	struct property_entry entries[1 + MAX_PROPERTIES + 1]; /* "reg" first */
	struct fwnode_handle *link_node;
	struct fwnode_handle *codec_node;
} board;

static void remove_card(void)
{
	unsigned int addr;

	platform_device_unregister(link);
	link = NULL;
	dump_size = 0;

	fwnode_remove_software_node(board.codec_node);
	fwnode_remove_software_node(board.link_node);
	memset(&board, 0, sizeof(board));

	mutex_lock(&sim_lock);
	for (addr = 0; addr < SIM_CODECS; addr++) {
		kvfree(sim_codecs[addr]);
		sim_codecs[addr] = NULL;
	}
	mutex_unlock(&sim_lock);
}

static int create_board(void)
{
	if (!board.count)
		return 0;

	board.link_node = fwnode_create_software_node(NULL, NULL);
	if (IS_ERR(board.link_node))
		return PTR_ERR(board.link_node);

	board.entries[0] = PROPERTY_ENTRY_U32("reg", 0);
	board.codec_node = fwnode_create_software_node(board.entries,
						       board.link_node);
	return PTR_ERR_OR_ZERO(board.codec_node);
}

static int probe_card(int answers)
{
	struct platform_device_info info = { .name = SIM_NAME,
					     .id = PLATFORM_DEVID_NONE };
	int err;

	if (link)
		return -EBUSY;

	dump[dump_size] = '\0';
	mutex_lock(&sim_lock);
	err = sim_parse_dumps(dump);
	if (!err)
		sim_codecs[0]->answers_left = answers;
	mutex_unlock(&sim_lock);

	err = err ?: create_board();
	if (!err) {
		info.fwnode = board.link_node;
		sim_link_error = -ENODEV;
		link = platform_device_register_full(&info);
		err = PTR_ERR_OR_ZERO(link) ?: sim_link_error;
	}

	if (err)
		remove_card();
	return err;
}

static int add_property(char *words)
{
	unsigned int index = board.count, count = 0;
	const char *name = strsep(&words, " ");

	if (link || index == MAX_PROPERTIES)
		return -EBUSY;

	while (words)
		if (count == MAX_CELLS ||
		    kstrtou32(strsep(&words, " "), 0,
			      &board.cells[index][count++]))
			return -EINVAL;

	strscpy(board.names[index], name, sizeof(board.names[index]));
	board.entries[1 + index] =
		PROPERTY_ENTRY_U32_ARRAY_LEN(board.names[index],
					     board.cells[index], count);
	board.count++;
	return 0;
}

static bool is_codec(unsigned int addr)
{
	return link && addr < SIM_CODECS && sim_codecs[addr];
}

static int plug(unsigned int addr, unsigned int nid, bool plugged,
		const char *eld)
{
	size_t size = strlen(eld) / 2;
	struct sim_node *pin;
	u32 response;
	bool raised;
	int err;

	if (!is_codec(addr) || nid >= SIM_NODES || size > SIM_ELD_SIZE)
		return -EINVAL;

	mutex_lock(&sim_lock);
	pin = &sim_codecs[addr]->nodes[nid];
	err = hex2bin(pin->eld, eld, size);
	pin->eld_size = err ? 0 : size;
	pin->plugged = plugged;
	raised = sim_plug_event(sim_codecs[addr], nid, &response);
	mutex_unlock(&sim_lock);

	if (raised)
		sim_link_send_event(&link->dev, addr, response);
	return err;
}

static int limit_answers(unsigned int addr, int count)
{
	if (!is_codec(addr))
		return -EINVAL;

	mutex_lock(&sim_lock);
	sim_codecs[addr]->answers_left = count;
	mutex_unlock(&sim_lock);
	return 0;
}

static int run_command(char *line)
{
	unsigned int addr;
	int nid, value = -1;

	if (!strcmp(line, "probe") || sscanf(line, "probe %d", &value) == 1)
		return probe_card(value);
	if (sscanf(line, "plug %u %i %d", &addr, &nid, &value) == 3)
		return plug(addr, nid, value, "");
	if (sscanf(line, "eld %u %i %n", &addr, &nid, &value) == 2 && value > 0)
		return plug(addr, nid, true, line + value);
	if (sscanf(line, "answer %u %d", &addr, &value) == 2)
		return limit_answers(addr, value);
	if (strstarts(line, "board "))
		return add_property(line + strlen("board "));
	if (strcmp(line, "remove") != 0)
		return -EINVAL;

	remove_card();
	return 0;
}

static ssize_t control_write(struct file *file, const char __user *from,
			     size_t size, loff_t *offset)
{
	char line[MAX_COMMAND_SIZE] = "";
	int err;

	if (size >= sizeof(line))
		return -E2BIG;
	if (copy_from_user(line, from, size))
		return -EFAULT;

	mutex_lock(&command_lock);
	err = run_command(strim(line));
	mutex_unlock(&command_lock);
	return err ?: (ssize_t)size;
}

static ssize_t dump_write(struct file *file, const char __user *from,
			  size_t size, loff_t *offset)
{
	ssize_t ret = (ssize_t)size;

	mutex_lock(&command_lock);
	if (link)
		ret = -EBUSY;
	else if (size > MAX_DUMP_SIZE - dump_size)
		ret = -EFBIG;
	else if (copy_from_user(dump + dump_size, from, size))
		ret = -EFAULT;
	else
		dump_size += size;
	mutex_unlock(&command_lock);
	return ret;
}

/* A page fault must not be taken under the lock that every verb needs. */
static ssize_t codec_read(struct file *file, char __user *to, size_t size,
			  loff_t *offset)
{
	struct sim_codec **codec = file->private_data;
	struct sim_codec *copy = kvmalloc(sizeof(*copy), GFP_KERNEL);
	ssize_t ret = -ENODEV;

	if (!copy)
		return -ENOMEM;

	mutex_lock(&sim_lock);
	if (*codec) {
		*copy = **codec;
		ret = 0;
	}
	mutex_unlock(&sim_lock);

	if (!ret)
		ret = simple_read_from_buffer(to, size, offset, copy,
					      sizeof(*copy));
	kvfree(copy);
	return ret;
}

static const struct file_operations control_fops = {
	.owner = THIS_MODULE,
	.write = control_write,
};

static const struct file_operations dump_fops = {
	.owner = THIS_MODULE,
	.write = dump_write,
};

static const struct file_operations codec_fops = {
	.owner = THIS_MODULE,
	.open = simple_open,
	.read = codec_read,
};

static int __init sim_init(void)
{
	unsigned int addr;
	char name[16];
	int err;

	err = platform_driver_register(&sim_link_driver);
	if (err)
		return err;

	folder = debugfs_create_dir(SIM_NAME, NULL);
	debugfs_create_file("control", 0200, folder, NULL, &control_fops);
	debugfs_create_file("dump", 0200, folder, NULL, &dump_fops);
	for (addr = 0; addr < SIM_CODECS; addr++) {
		snprintf(name, sizeof(name), "codec%u", addr);
		debugfs_create_file(name, 0400, folder, &sim_codecs[addr],
				    &codec_fops);
	}
	return 0;
}
module_init(sim_init);

static void __exit sim_exit(void)
{
	debugfs_remove(folder);
	remove_card();
	platform_driver_unregister(&sim_link_driver);
}
module_exit(sim_exit);

MODULE_DESCRIPTION("HD Audio codec simulator for testing snd-drender");
MODULE_LICENSE("GPL");
