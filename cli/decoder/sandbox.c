// SPDX-License-Identifier: MIT
#include <errno.h>
#include <seccomp.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include "cli/decoder/decode.h"

#define MAX_MEMORY (256 << 20)

static void limit_resources(void)
{
	setrlimit(RLIMIT_CORE, &(struct rlimit){ 0, 0 });
	/* A sanitizer has reserved far more than this already. */
#if !defined(__SANITIZE_ADDRESS__) && !defined(__SANITIZE_THREAD__)
	setrlimit(RLIMIT_AS, &(struct rlimit){ MAX_MEMORY, MAX_MEMORY });
#endif
	closefrom(STDERR_FILENO + 1);
}

void enter_sandbox(void)
{
	static const int allowed[] = {
		SCMP_SYS(read),
		SCMP_SYS(write),
		SCMP_SYS(recvfrom),
		SCMP_SYS(recv),
		SCMP_SYS(brk),
		SCMP_SYS(munmap),
		SCMP_SYS(mremap),
		SCMP_SYS(madvise),
		SCMP_SYS(futex),
		SCMP_SYS(exit),
		SCMP_SYS(exit_group),
		SCMP_SYS(rt_sigreturn),
#ifdef __SANITIZE_ADDRESS__
		/* It asks about this before each call that does not return. */
		SCMP_SYS(sigaltstack),
#endif
	};
	static const int unless_executable[] = {
		SCMP_SYS(mmap),
		SCMP_SYS(mmap2),
		SCMP_SYS(mprotect),
	};
	/* Refused, not fatal: the C library tries calls that it can do without. */
	scmp_filter_ctx filter = seccomp_init(SCMP_ACT_ERRNO(EPERM));
	int err = filter ? 0 : -ENOMEM;

	limit_resources();
	for (size_t i = 0; !err && i < ARRAY_SIZE(allowed); i++)
		err = seccomp_rule_add(filter, SCMP_ACT_ALLOW, allowed[i], 0);
	for (size_t i = 0; !err && i < ARRAY_SIZE(unless_executable); i++)
		err = seccomp_rule_add(
			filter, SCMP_ACT_ALLOW, unless_executable[i], 1,
			SCMP_A2(SCMP_CMP_MASKED_EQ, PROT_EXEC, 0));
	if (!err)
		err = seccomp_load(filter);
	if (err)
		output_fail("the decoder needs a kernel with seccomp: %s",
			    strerror(-err));
	seccomp_release(filter);
}
