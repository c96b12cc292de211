// SPDX-License-Identifier: GPL-2.0-only
/* What a device tree says in place of a BIOS; see dts/drender,hda.yaml. */

#include <linux/gpio/consumer.h>
#include <linux/property.h>
#include <linux/slab.h>

#include "codec.h"

#define PIN_CONFIGS "drender,pin-configs"

static struct fwnode_handle *find_node(struct hdac_device *core)
{
	struct fwnode_handle *child;
	u32 addr;

	device_for_each_child_node(core->bus->dev, child)
		if (!fwnode_property_read_u32(child, "reg", &addr) &&
		    addr == core->addr)
			return child;

	return NULL;
}

int drender_board_get(struct drender_codec *codec)
{
	struct drender_board *board = &codec->board;
	u32 high = 0, low = 0;
	struct gpio_desc *gpio;

	board->fwnode = find_node(&codec->core);
	if (!board->fwnode)
		return 0;

	fwnode_property_read_u32(board->fwnode, "drender,amplifier-high-mask",
				 &high);
	fwnode_property_read_u32(board->fwnode, "drender,amplifier-low-mask",
				 &low);
	if ((high | low) > U8_MAX || (high & low))
		return dev_err_probe(&codec->core.dev, -EINVAL,
				     "the amplifier masks overlap or exceed 8 bits\n");
	board->gpio_mask = high | low;
	board->gpio_active_low = low;

	if (!fwnode_property_present(board->fwnode, "amplifier-gpios"))
		return 0;

	gpio = fwnode_gpiod_get_index(board->fwnode, "amplifier", 0,
				      GPIOD_OUT_LOW, "amplifier");
	if (IS_ERR(gpio))
		return dev_err_probe(codec->core.bus->dev, PTR_ERR(gpio),
				     "cannot get the amplifier's GPIO\n");

	board->amplifier = gpio;
	return 0;
}

void drender_board_put(struct drender_codec *codec)
{
	if (codec->board.amplifier) {
		gpiod_set_value_cansleep(codec->board.amplifier, 0);
		gpiod_put(codec->board.amplifier);
	}
	fwnode_handle_put(codec->board.fwnode);
}

static int override_pin(struct drender_codec *codec, u32 nid, u32 config)
{
	if (nid >= codec->core.end_nid || codec->nodes[nid].type != AC_WID_PIN)
		return dev_err_probe(&codec->core.dev, -EINVAL,
				     PIN_CONFIGS ": node %#x is not a pin\n",
				     nid);

	codec->nodes[nid].pin_config = config;
	return 0;
}

int drender_board_override_pins(struct drender_codec *codec)
{
	struct fwnode_handle *fwnode = codec->board.fwnode;
	int count, err, i;
	u32 *cells;

	if (!fwnode || !fwnode_property_present(fwnode, PIN_CONFIGS))
		return 0;

	count = fwnode_property_count_u32(fwnode, PIN_CONFIGS);
	if (count <= 0 || count % 2)
		return dev_err_probe(&codec->core.dev, -EINVAL,
				     PIN_CONFIGS
				     " must hold pairs of node and value\n");

	cells = kcalloc(count, sizeof(*cells), GFP_KERNEL);
	if (!cells)
		return -ENOMEM;

	err = fwnode_property_read_u32_array(fwnode, PIN_CONFIGS, cells, count);
	for (i = 0; i < count && !err; i += 2)
		err = override_pin(codec, cells[i], cells[i + 1]);

	kfree(cells);
	return err;
}

/* Returns the name that the board gives its card, or NULL. */
const char *drender_board_model(struct drender_codec *codec)
{
	const char *model = NULL;

	if (codec->board.fwnode)
		fwnode_property_read_string(codec->board.fwnode, "model",
					    &model);
	return model;
}

/* They drive the speakers or, on a board with none, every analogue output. */
static bool amplifiers_needed(struct drender_codec *codec)
{
	bool speakers = drender_ports_count(codec, DRENDER_SPEAKER);
	struct drender_port *port;

	for (port = codec->ports; port->pin; port++)
		if (port->pin->powered && drender_is_analog_output(port) &&
		    (!speakers || port->kind == DRENDER_SPEAKER))
			return true;

	return false;
}

/* Context: io_lock is held and the codec is awake. */
void drender_board_switch_amplifiers(struct drender_codec *codec)
{
	struct drender_node *group = &codec->nodes[codec->core.afg];
	struct drender_board *board = &codec->board;
	bool on = amplifiers_needed(codec);

	if (board->amplifier)
		gpiod_set_value_cansleep(board->amplifier, on);

	if (board->gpio_mask) {
		drender_write(group, AC_VERB_SET_GPIO_MASK, board->gpio_mask);
		drender_write(group, AC_VERB_SET_GPIO_DIRECTION,
			      board->gpio_mask);
		drender_write(group, AC_VERB_SET_GPIO_DATA,
			      (on ? board->gpio_mask : 0) ^
				      board->gpio_active_low);
	}
}
