/* The kernel and registers under a Pi's real packages. LD_PRELOAD it: no device is ever opened.
 *
 * It writes a line to $PI_LOG for each thing that reaches a wire, and for each fault:
 *   dma START END DIVIDER KIND PINS HEX     a PWM or PCM transfer, and the GPIOs that carry it
 *   pio START END GPIO CLKDIV EXECCTRL SHIFTCTRL PC PROGRAM HEX
 *   alloc, free                             the GPU's memory, which outlives a process
 *   exit NOW                                which stops a PIO state machine
 *   fault WHAT
 */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

enum { DMA10 = 0x7a00, PCM_CLOCK = 0x101098, PWM_CLOCK = 0x1010a0, GPIO = 0x200000, PCM = 0x203000 };
enum { GPU_MEMORY = 0x10000000, BLOCK = 1 << 20, BLOCKS = 16 };

struct machine { int is_claimed; uint16_t pc; uint32_t config[4]; int64_t busy_until; };
static struct {  /* Shared with forked children, as hardware is. */
    int64_t dma_start, dma_end;
    uint32_t dma_at, dma_size, dma_clock, blocks_in_use;
    uint8_t dma_copy[BLOCK];
    uint16_t instructions[32];
    int instructions_used;
    struct machine machines[4];
} *pi;
static uint8_t *memory;
static int memory_fd, log_fd, is_pi_4, has_mapped;
static uint32_t peripherals;

static int64_t now(void) {
    struct timespec time;
    syscall(SYS_clock_gettime, CLOCK_MONOTONIC, &time);
    return time.tv_sec * 1000000000LL + time.tv_nsec;
}

static void say(const char *words, const void *data, size_t size) {
    char *line = malloc(strlen(words) + 2 * size + 2), *end = stpcpy(line, words);
    for (const uint8_t *byte = data; size--; byte++) {
        *end++ = "0123456789abcdef"[*byte >> 4];
        *end++ = "0123456789abcdef"[*byte & 15];
    }
    *end++ = '\n';
    if (write(log_fd, line, end - line) < 0) abort();
    free(line);
}

static volatile uint32_t *reg(uint32_t offset) { return (uint32_t *)(memory + peripherals + offset); }

__attribute__((constructor)) static void boot(void) {
    log_fd = syscall(SYS_openat, AT_FDCWD, getenv("PI_LOG"), O_WRONLY | O_APPEND | O_CREAT, 0600);
    long processor = strtol(getenv("PI_REVISION"), NULL, 16) >> 12 & 15;
    is_pi_4 = processor == 3;
    peripherals = is_pi_4 ? 0xfe000000 : processor ? 0x3f000000 : 0x20000000;
    memory_fd = memfd_create("memory", 0);
    if (ftruncate(memory_fd, 1LL << 32)) abort();
    memory = mmap(NULL, 1LL << 32, PROT_READ | PROT_WRITE, MAP_SHARED, memory_fd, 0);
    pi = mmap(NULL, sizeof *pi, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
}

__attribute__((destructor)) static void halt(void) {
    char words[40];
    sprintf(words, "exit %lld", (long long)now());
    say(words, NULL, 0);
}

static void start_dma(volatile uint32_t *dma) {
    uint32_t *block = (uint32_t *)(memory + (dma[1] & 0x3fffffff));
    int is_pcm = (block[2] & 0xffffff) >> 12 == PCM >> 12;
    pi->dma_clock = is_pcm ? PCM_CLOCK : PWM_CLOCK;
    pi->dma_at = block[1] & 0x3fffffff;
    pi->dma_size = block[3];
    memcpy(pi->dma_copy, memory + pi->dma_at, pi->dma_size);
    uint32_t divider = reg(pi->dma_clock)[1] >> 12 & 0xfff, pins = 0;
    for (int gpio = 0; gpio < 28; gpio++)
        if ((reg(GPIO)[gpio / 10] >> gpio % 10 * 3 & 7) > 1) pins |= 1 << gpio;
    int64_t start = pi->dma_start = now(), ticks = pi->dma_size * (is_pcm ? 8LL : 4LL);
    pi->dma_end = start + ticks * divider * 1000000000LL / (is_pi_4 ? 54000000 : 19200000);
    char words[120];
    sprintf(words, "dma %lld %lld %u %s %u ", (long long)start, (long long)pi->dma_end, divider,
            is_pcm ? "pcm" : "pwm", pins);
    say(words, pi->dma_copy, pi->dma_size);
    dma[1] = 0;  /* It has been read. */
}

/* The library only polls the registers, so they move whenever it sleeps or reads the time. */
static void step(void) {
    if (!has_mapped) return;
    volatile uint32_t *dma = reg(DMA10);
    for (uint32_t clock = PCM_CLOCK; clock <= PWM_CLOCK; clock += 8)
        *reg(clock) = *reg(clock) & 1 << 4 ? *reg(clock) | 1 << 7 : *reg(clock) & ~(1 << 7);
    *reg(PCM) |= 1 << 21;  /* Its FIFO is empty. */
    if (pi->dma_end && now() >= pi->dma_end) {
        pi->dma_end = 0;
        if (!dma[1]) dma[0] &= ~1;
    }
    if (pi->dma_end) {
        int is_stopped = !(dma[0] & 1) || !(*reg(pi->dma_clock) & 1 << 4);
        int64_t sent = pi->dma_size * (now() - pi->dma_start) / (pi->dma_end - pi->dma_start);
        int64_t unsent = sent < pi->dma_size ? pi->dma_size - sent : 0;
        if (is_stopped || memcmp(pi->dma_copy + sent, memory + pi->dma_at + sent, unsent)) {
            say(is_stopped ? "fault a frame was cut" : "fault a frame was torn", NULL, 0);
            pi->dma_end = 0;
            dma[0] &= ~1;
        }
    }
    if (dma[0] & 1 && dma[1] && !pi->dma_end) start_dma(dma);
}

int usleep(useconds_t time) {
    step();
    int result = nanosleep(&(struct timespec){time / 1000000, time % 1000000 * 1000}, NULL);
    step();
    return result;
}

int clock_gettime(clockid_t clock, struct timespec *time) {
    if (clock == CLOCK_MONOTONIC_RAW) step();
    return syscall(SYS_clock_gettime, clock, time);
}

/* What a gpiod request does to a pin. The tests' stand-in for gpiod calls it. */
void make_gpio(int gpio) { reg(GPIO)[gpio / 10] &= ~(7 << gpio % 10 * 3); }

static int is_ours(const char *path) {
    return !strcmp(path, "/dev/mem") || !strcmp(path, "/dev/vcio") || !strcmp(path, "/dev/pio0");
}

int access(const char *path, int mode) {
    if (is_ours(path)) return getenv("PI_DENY") ? (errno = EACCES, -1) : 0;
    return syscall(SYS_faccessat, AT_FDCWD, path, mode, 0);
}

int open(const char *path, int flags, ...) {
    va_list more;
    va_start(more, flags);
    int mode = va_arg(more, int);
    va_end(more);
    if (is_ours(path)) return access(path, 0) ? -1 : (has_mapped = 1, dup(memory_fd));
    if (!strncmp(path, "/dev/", 5)) return errno = ENOENT, -1;
    return syscall(SYS_openat, AT_FDCWD, path, flags, mode);
}

FILE *fopen(const char *path, const char *mode) {
    static char cpuinfo[40];
    static uint32_t revision;
    if (!strcmp(path, "/proc/cpuinfo"))
        return fmemopen(cpuinfo, sprintf(cpuinfo, "Revision : %s\n", getenv("PI_REVISION")), "r");
    if (!strcmp(path, "/proc/device-tree/system/linux,revision")) {
        revision = __builtin_bswap32(strtol(getenv("PI_REVISION"), NULL, 16));
        return fmemopen(&revision, sizeof revision, "r");
    }
    return ((FILE * (*)(const char *, const char *)) dlsym(RTLD_NEXT, "fopen"))(path, mode);
}

static int mailbox(uint32_t *message) {
    uint32_t tag = message[2], *value = message + 5;
    if (tag == 0x3000c) {
        *value = __builtin_ffs(~pi->blocks_in_use);
        if (*value > BLOCKS) return *value = 0;
        pi->blocks_in_use |= 1 << (*value - 1);
        say("alloc", NULL, 0);
    } else if (tag == 0x3000d) {
        *value = 0xc0000000 | (GPU_MEMORY + *value * BLOCK);
    } else if (tag == 0x3000f) {
        if (!(pi->blocks_in_use >> (*value - 1) & 1)) say("fault memory was freed twice", NULL, 0);
        pi->blocks_in_use &= ~(1 << (*value - 1));
        say("free", NULL, 0);
    }
    return 0;
}

/* Like the kernel, it shares a program that is loaded already. Nothing asks it to remove one. */
static int add_program(uint16_t length, uint16_t *program) {
    for (int at = 0; at + length <= pi->instructions_used; at++)
        if (!memcmp(pi->instructions + at, program, 2 * length)) return at;
    if (pi->instructions_used + length > 32) return errno = ENOMEM, -1;
    memcpy(pi->instructions + pi->instructions_used, program, 2 * length);
    return (pi->instructions_used += length) - length;
}

/* A transfer takes $PI_BIT_NS for each bit. It is queued, or blocks if $PI_BLOCKS is set. */
static int transfer(struct machine *machine, void *data, uint16_t size) {
    uint32_t *config = machine->config, word_bits = config[2] >> 25 & 31 ?: 32;
    int64_t start = now() > machine->busy_until ? now() : machine->busy_until;
    machine->busy_until = start + size / 4LL * word_bits * atoi(getenv("PI_BIT_NS"));
    char words[300];
    char *end = words + sprintf(words, "pio %lld %lld %u %u %u %u %u ", (long long)start,
                                (long long)machine->busy_until, config[3] >> 10 & 31, config[0],
                                config[1], config[2], machine->pc);
    for (int at = machine->pc; at <= (config[1] >> 12 & 31); at++)
        end += sprintf(end, "%04x", pi->instructions[at]);
    strcpy(end, " ");
    say(words, data, size);
    int64_t wait = machine->busy_until - now() - 8 * word_bits * 900;  /* The FIFO holds 8 words. */
    if (getenv("PI_BLOCKS") && wait > 0)
        if (nanosleep(&(struct timespec){wait / 1000000000, wait % 1000000000}, NULL))
            return say("fault a signal cut a frame", NULL, 0), -1;
    return 0;
}

static int pio(int call, uint16_t *arguments) {
    struct machine *machine = pi->machines + (arguments ? arguments[0] & 3 : 0);
    switch (call) {
    case 1: return transfer(machine, *(void **)(arguments + 4), arguments[2]);
    case 11: return add_program(arguments[0], arguments + 2);
    case 20:
        for (int number = 0; number < 4; number++)
            if (!pi->machines[number].is_claimed) return pi->machines[number].is_claimed = 1, number;
        return errno = EBUSY, -1;
    case 21: return pi->machines[__builtin_ctz(arguments[0])].is_claimed = 0;
    case 30:
        if (now() < machine->busy_until) say("fault a frame was cut", NULL, 0);
        machine->pc = arguments[1];
        memcpy(machine->config, arguments + 2, sizeof machine->config);
    }
    return 0;
}

int ioctl(int fd, unsigned long request, ...) {
    va_list more;
    va_start(more, request);
    void *argument = va_arg(more, void *);
    va_end(more);
    if ((request >> 8 & 255) == 100) return mailbox(argument);
    if ((request >> 8 & 255) == 102) return pio(request & 255, argument);
    return syscall(SYS_ioctl, fd, request, argument);
}
