/* SPDX-License-Identifier: MIT */
/* Circular doubly linked lists, with the kernel's names. */
#ifndef COMMON_LIST_H
#define COMMON_LIST_H

#include "common/util.h"

struct list_head {
	struct list_head *next, *prev;
};

#define LIST_HEAD(name) struct list_head name = { &(name), &(name) }

static inline void list_init(struct list_head *head)
{
	head->next = head;
	head->prev = head;
}

static inline bool list_empty(const struct list_head *head)
{
	return head->next == head;
}

static inline void list_add_tail(struct list_head *node, struct list_head *head)
{
	node->next = head;
	node->prev = head->prev;
	head->prev->next = node;
	head->prev = node;
}

/* Leaves the node empty, so deleting it twice is harmless. */
static inline void list_del(struct list_head *node)
{
	node->prev->next = node->next;
	node->next->prev = node->prev;
	list_init(node);
}

#define list_first_entry(head, type, member) \
	container_of((head)->next, type, member)
#define list_last_entry(head, type, member) \
	container_of((head)->prev, type, member)

/* NULL at the head, so that no pointer is ever made to a false entry. */
static inline void *list_entry_at(const struct list_head *node,
				  const struct list_head *head, size_t offset)
{
	return node == head ? NULL : (char *)node - offset;
}

#define list_entry_like(pos, node, head, member)    \
	((__typeof__(pos))list_entry_at(node, head, \
					offsetof(__typeof__(*(pos)), member)))

#define list_for_each_entry(pos, head, member)                                \
	for ((pos) = list_entry_like(pos, (head)->next, head, member); (pos); \
	     (pos) = list_entry_like(pos, (pos)->member.next, head, member))

#define list_for_each_entry_safe(pos, after, head, member)                \
	for ((pos) = list_entry_like(pos, (head)->next, head, member);    \
	     (pos) && ((after) = list_entry_like(pos, (pos)->member.next, \
						 head, member),           \
		      1);                                                 \
	     (pos) = (after))

#endif
