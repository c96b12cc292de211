// SPDX-License-Identifier: MIT
/* Tasks, signals and message ports.  One lock and one condition serve all. */
#include <pthread.h>
#include <stdlib.h>

#include "lib/ahi/exec/exec.h"

#define SIGNALS 32
#define SYSTEM_SIGNALS 0xffffU

struct Task {
	ULONG allocated, received;
	struct Task *older;
};

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t changed = PTHREAD_COND_INITIALIZER;
static unsigned long looks;

/* Never freed: a port may outlive its thread, and still signals it. */
static struct Task *tasks;
static _Thread_local struct Task *this_task;

unsigned long exec_looks(void)
{
	unsigned long count;

	pthread_mutex_lock(&lock);
	count = looks;
	pthread_mutex_unlock(&lock);
	return count;
}

static void unlock_after_look(void)
{
	looks++;
	pthread_mutex_unlock(&lock);
}

struct Task *FindTask(CONST_STRPTR name)
{
	if (name)
		return NULL;
	if (!this_task) {
		this_task = calloc(1, sizeof(*this_task));
		if (!this_task)
			return NULL;
		this_task->allocated = SYSTEM_SIGNALS;
		pthread_mutex_lock(&lock);
		this_task->older = tasks;
		tasks = this_task;
		pthread_mutex_unlock(&lock);
	}
	return this_task;
}

BYTE AllocSignal(LONG number)
{
	struct Task *task = FindTask(NULL);
	LONG bit = task ? SIGNALS - 1 : -1;

	pthread_mutex_lock(&lock);
	while (bit >= 0 &&
	       (task->allocated & BIT(bit) || (number != -1 && number != bit)))
		bit--;
	if (bit >= 0) {
		task->allocated |= BIT(bit);
		task->received &= ~BIT(bit);
	}
	pthread_mutex_unlock(&lock);
	return (BYTE)bit;
}

static void free_signal(struct Task *task, LONG number)
{
	if (!task || number < 0 || number >= SIGNALS)
		return;
	pthread_mutex_lock(&lock);
	task->allocated &= ~BIT(number) | SYSTEM_SIGNALS;
	pthread_mutex_unlock(&lock);
}

void FreeSignal(LONG number)
{
	free_signal(this_task, number);
}

void Signal(struct Task *task, ULONG signals)
{
	if (!task)
		return;
	pthread_mutex_lock(&lock);
	task->received |= signals;
	pthread_cond_broadcast(&changed);
	pthread_mutex_unlock(&lock);
}

ULONG SetSignal(ULONG signals, ULONG mask)
{
	struct Task *task = FindTask(NULL);
	ULONG before;

	if (!task)
		return 0;
	pthread_mutex_lock(&lock);
	before = task->received;
	task->received = (before & ~mask) | (signals & mask);
	unlock_after_look();
	return before;
}

ULONG Wait(ULONG signals)
{
	struct Task *task = FindTask(NULL);
	unsigned int depth;

	if (!task)
		return 0;
	depth = exec_release();
	pthread_mutex_lock(&lock);
	while (!(task->received & signals))
		pthread_cond_wait(&changed, &lock);
	signals &= task->received;
	task->received &= ~signals;
	unlock_after_look();
	exec_reacquire(depth);
	return signals;
}

/*
 * An exec list's header is two overlapping nodes, one before the first message
 * and one after the last.  Their links are reached by address, never by type.
 */
static struct Node *list_end(struct List *list)
{
	return (struct Node *)&list->lh_Tail;
}

static struct Node **successor_link(struct Node *node)
{
	return (struct Node **)node;
}

static struct Node **predecessor_link(struct Node *node)
{
	return successor_link(node) + 1;
}

static struct Message *first_message(struct MsgPort *port)
{
	struct Node *head = port->mp_MsgList.lh_Head;

	return head == list_end(&port->mp_MsgList) ? NULL :
						     (struct Message *)head;
}

/* It searches, because the links of a request that was cloned are not its own. */
static void unlink_message(struct MsgPort *port, struct Message *message)
{
	struct Node *node = port ? port->mp_MsgList.lh_Head : NULL;

	while (node && node != &message->mn_Node)
		node = *successor_link(node);
	if (node) {
		*successor_link(node->ln_Pred) = node->ln_Succ;
		*predecessor_link(node->ln_Succ) = node->ln_Pred;
	}
}

/* Gives the port's task, and its signal, if the port has one. */
static struct Task *port_task(const struct MsgPort *port, ULONG *signal)
{
	*signal = BIT(port->mp_SigBit % SIGNALS);
	return (port->mp_Flags & PF_ACTION) == PA_SIGNAL ? port->mp_SigTask :
							   NULL;
}

struct MsgPort *CreateMsgPort(void)
{
	struct MsgPort *port = calloc(1, sizeof(*port));
	BYTE bit;

	if (!port)
		return ahi_failed(NULL, "out of memory");
	bit = AllocSignal(-1);
	if (bit < 0) {
		free(port);
		return ahi_failed(NULL, "this thread's 16 signals are in use");
	}
	port->mp_Node.ln_Type = NT_MSGPORT;
	port->mp_SigBit = bit;
	port->mp_SigTask = this_task;
	port->mp_MsgList.lh_Head = list_end(&port->mp_MsgList);
	port->mp_MsgList.lh_TailPred = (struct Node *)&port->mp_MsgList;
	return port;
}

void DeleteMsgPort(struct MsgPort *port)
{
	if (port)
		free_signal(port->mp_SigTask, port->mp_SigBit);
	free(port);
}

static void deliver(struct MsgPort *port, struct Message *message, UBYTE type)
{
	struct Node *node = &message->mn_Node;

	pthread_mutex_lock(&lock);
	node->ln_Type = port ? type : NT_FREEMSG;
	if (port) {
		ULONG signal;
		struct Task *task = port_task(port, &signal);

		node->ln_Succ = list_end(&port->mp_MsgList);
		node->ln_Pred = port->mp_MsgList.lh_TailPred;
		*successor_link(node->ln_Pred) = node;
		port->mp_MsgList.lh_TailPred = node;
		if (task)
			task->received |= signal;
	}
	pthread_cond_broadcast(&changed);
	pthread_mutex_unlock(&lock);
}

void PutMsg(struct MsgPort *port, struct Message *message)
{
	deliver(port, message, NT_MESSAGE);
}

void ReplyMsg(struct Message *message)
{
	deliver(message->mn_ReplyPort, message, NT_REPLYMSG);
}

struct Message *GetMsg(struct MsgPort *port)
{
	struct Message *message;

	pthread_mutex_lock(&lock);
	message = first_message(port);
	if (message)
		unlink_message(port, message);
	unlock_after_look();
	return message;
}

struct Message *WaitPort(struct MsgPort *port)
{
	unsigned int depth = exec_release();
	struct Message *message;

	pthread_mutex_lock(&lock);
	while (!first_message(port))
		pthread_cond_wait(&changed, &lock);
	message = first_message(port);
	unlock_after_look();
	exec_reacquire(depth);
	return message;
}

void message_send(struct Message *message)
{
	pthread_mutex_lock(&lock);
	unlink_message(message->mn_ReplyPort, message);
	message->mn_Node.ln_Type = NT_MESSAGE;
	pthread_mutex_unlock(&lock);
}

bool message_is_replied(struct Message *message)
{
	bool replied;

	pthread_mutex_lock(&lock);
	replied = message->mn_Node.ln_Type != NT_MESSAGE;
	unlock_after_look();
	return replied;
}

void message_collect(struct Message *message)
{
	struct MsgPort *port = message->mn_ReplyPort;
	unsigned int depth = exec_release();
	struct Task *task;
	bool waited = false;
	ULONG signal = 0;

	pthread_mutex_lock(&lock);
	for (; message->mn_Node.ln_Type == NT_MESSAGE; waited = true)
		pthread_cond_wait(&changed, &lock);
	unlink_message(port, message);

	/*
	 * Replies come closer together than on an Amiga, and their signals
	 * merge.  A program that waits once for each must still be woken.
	 */
	task = port ? port_task(port, &signal) : NULL;
	if (task && first_message(port))
		task->received |= signal;
	else if (task && waited)
		task->received &= ~signal;
	unlock_after_look();
	exec_reacquire(depth);
}
