// SPDX-License-Identifier: MIT
#include <errno.h>
#include <grp.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <unistd.h>

#include "common/error.h"
#include "common/list.h"
#include "daemon/server/user.h"

/* Lasts while anything is charged to it. */
struct account {
	struct list_head node;
	uint32_t uid;
	size_t held[RESOURCES];
};

static const struct {
	size_t most;
	int err;
	const char *name;
} limits[RESOURCES] = {
	[CONNECTIONS] = { 1024, -EMFILE, "1024 connections" },
	[STREAMS] = { 512, -EMFILE, "512 streams" },
	[MEMORY] = { 512UL << 20, -ENOMEM, "512 MiB of queues" },
};

static LIST_HEAD(accounts);
static const char *play_group, *record_group;

void user_set_groups(const char *play, const char *record)
{
	play_group = play;
	record_group = record;
}

/* Looked up each time, since a group may be made while we run. */
static bool is_member(const char *name, uint32_t gid, const uint32_t *groups,
		      size_t count)
{
	char *end;
	unsigned long wanted = strtoul(name, &end, 10);

	if (*end || end == name) {
		const struct group *group = getgrnam(name);

		if (!group)
			return false;
		wanted = group->gr_gid;
	}
	for (size_t i = 0; i < count; i++)
		if (groups[i] == wanted)
			return true;
	return gid == wanted;
}

static bool is_trusted(uint32_t uid)
{
	return !uid || uid == geteuid();
}

static int grant_rights(struct user *user, uint32_t gid, const uint32_t *groups,
			size_t count)
{
	user->trusted = is_trusted(user->uid);
	user->may_play = user->trusted ||
			 is_member(play_group, gid, groups, count);
	user->may_record = user->trusted ||
			   is_member(record_group, gid, groups, count);
	return user->may_record ? 0 : user_check_right(user, false);
}

int user_from_socket(struct user *user, int socket)
{
	socklen_t size = sizeof(struct ucred);
	uint32_t *groups = NULL;
	struct ucred peer;
	int err;

	if (getsockopt(socket, SOL_SOCKET, SO_PEERCRED, &peer, &size))
		return failed(-errno, "drenderd cannot tell who you are: %m");
	user->uid = peer.uid;
	user->pid = peer.pid;

	/* Asking with no room gives the size that is needed. */
	size = 0;
	if (!is_trusted(peer.uid) &&
	    getsockopt(socket, SOL_SOCKET, SO_PEERGROUPS, NULL, &size) && size)
		groups = malloc(size);
	if (!groups ||
	    getsockopt(socket, SOL_SOCKET, SO_PEERGROUPS, groups, &size))
		size = 0;
	err = grant_rights(user, peer.gid, groups, size / sizeof(*groups));
	free(groups);
	return err;
}

int user_from_hello(struct user *user, const struct wire_hello *hello)
{
	user->through_gateway = true;
	if (!user->trusted) {
		/* A user's own drenderfs can name the writer, but gains nothing. */
		if (hello->uid != user->uid)
			return failed(
				-EPERM,
				"only root and drenderd's own user may act for another user: use the system's mount");
		return 0;
	}
	user->uid = hello->uid;
	user->pid = hello->pid;
	return grant_rights(user, hello->gid, hello->groups,
			    min64(hello->group_count, PROTOCOL_MAX_GROUPS));
}

int user_check_right(const struct user *user, bool to_record)
{
	if (to_record ? user->may_record : user->may_play)
		return 0;
	return failed(-EACCES,
		      "user %u may not %s: join the group %s, then log in again",
		      user->uid, to_record ? "record" : "play sound",
		      to_record ? record_group : play_group);
}

static struct account *find_account(uint32_t uid)
{
	struct account *account;

	list_for_each_entry(account, &accounts, node)
		if (account->uid == uid)
			break;
	return account;
}

int user_charge(uint32_t uid, enum resource resource, size_t amount)
{
	struct account *account = find_account(uid);

	if (amount + (account ? account->held[resource] : 0) >
	    limits[resource].most)
		return failed(limits[resource].err,
			      "user %u may have at most %s: close some streams",
			      uid, limits[resource].name);
	if (!account) {
		account = calloc(1, sizeof(*account));
		if (!account)
			return failed(-ENOMEM, "drenderd is out of memory");
		account->uid = uid;
		list_add_tail(&account->node, &accounts);
	}
	account->held[resource] += amount;
	return 0;
}

void user_refund(uint32_t uid, enum resource resource, size_t amount)
{
	struct account *account = find_account(uid);

	account->held[resource] -= amount;
	for (int i = 0; i < RESOURCES; i++)
		if (account->held[i])
			return;
	list_del(&account->node);
	free(account);
}
