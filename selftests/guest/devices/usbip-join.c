// SPDX-License-Identifier: MIT
/* Plugs the gadget on usbip-vudc into vhci-hcd's first port, with no network. */
#include <err.h>
#include <fcntl.h>
#include <stdio.h>
#include <sys/socket.h>

#define GADGET "/sys/devices/platform/usbip-vudc.0/usbip_sockfd"
#define HOST "/sys/devices/platform/vhci_hcd.0/attach"
#define HIGH_SPEED 3

int main(void)
{
	int pair[2];

	if (socketpair(AF_UNIX, SOCK_STREAM, 0, pair))
		err(1, "socketpair");
	if (dprintf(open(GADGET, O_WRONLY), "%d", pair[0]) < 0)
		err(1, GADGET);
	if (dprintf(open(HOST, O_WRONLY), "0 %d 0 %d", pair[1], HIGH_SPEED) < 0)
		err(1, HOST);
	return 0;
}
