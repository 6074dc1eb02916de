/* The kernel and registers under a Pi's real packages. LD_PRELOAD it: no device is ever opened.
 *
 * It writes a line to $PI_LOG for each thing that reaches a wire, and for each fault:
 *   dma START END DIVIDER KIND PINS INVERTED HEX   a PWM or PCM transfer, and the GPIOs that carry it
 *   pio START END GPIO CLKDIV EXECCTRL SHIFTCTRL PC PROGRAM HEX
 *   rest NOW GPIO LEVEL                     what a pin shows between frames: 0, 1, or z if it floats
 *   alloc, free                             the GPU's memory, which outlives a process
 *   exit NOW                                which stops a PIO state machine
 *   fault WHAT
 */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <linux/gpio.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

enum { DMA10 = 0x7a00, PCM_CLOCK = 0x101098, PWM_CLOCK = 0x1010a0, GPIO = 0x200000, PCM = 0x203000 };
enum { GPU_MEMORY = 0x10000000, BLOCK = 1 << 20, BLOCKS = 16 };
enum { PWM = 0x20c000, GPIOS = 28, INPUT = 0, OUTPUT = 1, PIO = 7, FILES = 1024 };

/* An owner is the number of an open /dev/pio0, or 0. */
struct machine { int owner, dma_owner[2], is_enabled; uint16_t pc; uint32_t config[4]; int64_t busy_until; };
struct pin { char value, pio_value, pull, logged; };
static struct {  /* Shared with forked children, as hardware is. */
    int64_t dma_start, dma_end;
    uint32_t dma_at, dma_size, dma_clock, blocks_in_use;
    uint8_t dma_copy[BLOCK];
    uint16_t instructions[32];
    int instructions_used, pio_files, dma_in_use;
    struct pin pins[GPIOS];
    struct machine machines[4];
} *pi;
static uint8_t *memory;
static int memory_fd, log_fd, is_pi_4, has_mapped;
static int pio_of_file[FILES], line_of_file[FILES];  /* A line is its GPIO plus one. */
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

static int function_of(int gpio) { return reg(GPIO)[gpio / 10] >> gpio % 10 * 3 & 7; }

static void set_function(int gpio, int function) {
    reg(GPIO)[gpio / 10] = reg(GPIO)[gpio / 10] & ~(7 << gpio % 10 * 3) | function << gpio % 10 * 3;
}

/* PWM rests at its polarity while it runs. PCM has no such setting. */
static int is_inverted(int gpio) {
    return gpio != 21 && (*reg(PWM) >> (gpio == 13 || gpio == 19 ? 8 : 0) & 0x11) == 0x11;
}

static void log_rests(void) {
    for (int gpio = 0; gpio < GPIOS; gpio++) {
        struct pin *pin = pi->pins + gpio;
        int function = function_of(gpio);
        char level = function == INPUT ? pin->pull : '0' + (function == OUTPUT ? pin->value
                   : function == PIO ? pin->pio_value : is_inverted(gpio));
        if (level != pin->logged) {
            char words[60];
            sprintf(words, "rest %lld %d %c", (long long)now(), gpio, pin->logged = level);
            say(words, NULL, 0);
        }
    }
}

static int open_beside_log(const char *name, int number) {
    char path[4096];
    sprintf(path + sprintf(path, "%s/", getenv("PI_FOLDER")), name, number);
    return syscall(SYS_openat, AT_FDCWD, path, O_RDWR | O_CREAT | O_CLOEXEC, 0600);
}

/* The RP1 has eight DMA channels, and sysfs says which are in use. pi.py makes their folders. */
static int take_dma(int count) {
    if (pi->dma_in_use + count > 8) return 0;
    pi->dma_in_use += count;
    for (int channel = 0; channel < 8; channel++) {
        int file = open_beside_log("1f00188000.dma/dma/dma2chan%d/in_use", channel);
        if (file >= 0 && write(file, channel < pi->dma_in_use ? "1\n" : "0\n", 2)) close(file);
    }
    return 1;
}

/* pi_server.py starts with no Pi, and calls this for each program. */
__attribute__((constructor)) void boot(void) {
    if (!getenv("PI_LOG")) return;
    log_fd = syscall(SYS_openat, AT_FDCWD, getenv("PI_LOG"), O_WRONLY | O_APPEND | O_CREAT, 0600);
    long processor = strtol(getenv("PI_REVISION"), NULL, 16) >> 12 & 15;
    is_pi_4 = processor == 3;
    peripherals = is_pi_4 ? 0xfe000000 : processor ? 0x3f000000 : 0x20000000;
    memory_fd = memfd_create("memory", 0);
    if (ftruncate(memory_fd, 1LL << 32)) abort();
    memory = mmap(NULL, 1LL << 32, PROT_READ | PROT_WRITE, MAP_SHARED, memory_fd, 0);
    pi = mmap(NULL, sizeof *pi, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    take_dma(atoi(getenv("PI_DMA_TAKEN")));
}

__attribute__((destructor)) static void halt(void) {
    char words[40];
    if (!pi) return;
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
    uint32_t divider = reg(pi->dma_clock)[1] >> 12 & 0xfff, pins = 0, inverted = 0;
    for (int gpio = 0; gpio < GPIOS; gpio++) {
        pins |= (function_of(gpio) > OUTPUT) << gpio;
        inverted |= is_inverted(gpio) << gpio;
    }
    int64_t start = pi->dma_start = now(), ticks = pi->dma_size * (is_pcm ? 8LL : 4LL);
    pi->dma_end = start + ticks * divider * 1000000000LL / (is_pi_4 ? 54000000 : 19200000);
    char words[120];
    sprintf(words, "dma %lld %lld %u %s %u %u ", (long long)start, (long long)pi->dma_end, divider,
            is_pcm ? "pcm" : "pwm", pins, inverted);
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
    log_rests();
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
    static int (*real)(clockid_t, struct timespec *);  /* A system call would slow every lock. */
    if (!real) real = dlsym(RTLD_NEXT, "clock_gettime");
    return real(clock, time);
}

/* libgpiod makes sure that a chip is a character device on the GPIO bus. */
static int stat_of(const char *path, struct stat *found, int flags) {
    if (strcmp(path, "/dev/gpiochip0")) return syscall(SYS_newfstatat, AT_FDCWD, path, found, flags);
    return *found = (struct stat){.st_mode = S_IFCHR}, 0;
}
int stat(const char *path, struct stat *found) { return stat_of(path, found, 0); }
int lstat(const char *path, struct stat *found) { return stat_of(path, found, AT_SYMLINK_NOFOLLOW); }
int __xstat(int version, const char *path, struct stat *found) { return stat(path, found); }
int __lxstat(int version, const char *path, struct stat *found) { return lstat(path, found); }

char *realpath(const char *path, char *real) {
    if (!strcmp(path, "/sys/dev/char/0:0/subsystem")) path = "/sys/bus/gpio";
    else if (strcmp(path, "/dev/gpiochip0"))
        return ((char *(*)(const char *, char *))dlsym(RTLD_NEXT, "realpath"))(path, real);
    return real ? strcpy(real, path) : strdup(path);
}

/* A line has one owner until every copy of its file is closed, which is also how flock() works. */
static int request_line(int gpio) {
    int file = open_beside_log("line%d", gpio);
    if (!flock(file, LOCK_EX | LOCK_NB)) return file;
    syscall(SYS_close, file);
    return errno = EBUSY, -1;
}

static int configure_line(int gpio, struct gpio_v2_line_config *config) {
    struct pin *pin = pi->pins + gpio;
    if (!(config->flags & (GPIO_V2_LINE_FLAG_INPUT | GPIO_V2_LINE_FLAG_OUTPUT))) return 0;
    pin->value = 0;
    for (struct gpio_v2_line_config_attribute *each = config->attrs; each < config->attrs + config->num_attrs; each++)
        if (each->attr.id == GPIO_V2_LINE_ATTR_ID_OUTPUT_VALUES) pin->value = each->attr.values & 1;
    pin->pull = config->flags & GPIO_V2_LINE_FLAG_BIAS_PULL_UP ? '1'
              : config->flags & GPIO_V2_LINE_FLAG_BIAS_PULL_DOWN ? '0' : 'z';
    set_function(gpio, config->flags & GPIO_V2_LINE_FLAG_OUTPUT ? OUTPUT : INPUT);
    return 0;
}

static int gpio(int file, unsigned long request, void *argument) {
    struct gpio_v2_line_request *wanted = argument;
    struct gpio_v2_line_values *values = argument;
    int line = line_of_file[file] - 1;
    switch (request) {
    case GPIO_GET_CHIPINFO_IOCTL:
        *(struct gpiochip_info *)argument = (struct gpiochip_info){"gpiochip0", "pinctrl-bcm2835", GPIOS};
        return 0;
    case GPIO_V2_GET_LINE_IOCTL:
        if ((wanted->fd = request_line(wanted->offsets[0])) < 0) return -1;
        line_of_file[wanted->fd] = wanted->offsets[0] + 1;
        return configure_line(wanted->offsets[0], &wanted->config);
    case GPIO_V2_LINE_SET_CONFIG_IOCTL: return configure_line(line, argument);
    case GPIO_V2_LINE_SET_VALUES_IOCTL: return pi->pins[line].value = values->bits & 1, 0;
    case GPIO_V2_LINE_GET_VALUES_IOCTL: return values->bits = pi->pins[line].value, 0;
    }
    return 0;
}

int close(int file) {
    int result = syscall(SYS_close, file);
    if (file < 0 || file >= FILES) return result;
    int line = line_of_file[file] - 1, owner = pio_of_file[file], unowned;
    line_of_file[file] = pio_of_file[file] = 0;
    if (line >= 0 && (unowned = request_line(line)) >= 0) {  /* A freed pin leaves PWM or PIO. */
        syscall(SYS_close, unowned);
        if (function_of(line) != OUTPUT) set_function(line, INPUT);
        log_rests();
    }
    for (struct machine *machine = pi->machines; owner && machine < pi->machines + 4; machine++) {
        if (machine->owner == owner) {
            if (now() < machine->busy_until) say("fault a frame was cut", NULL, 0);
            machine->owner = machine->is_enabled = 0;
        }
        for (int way = 0; way < 2; way++)
            if (machine->dma_owner[way] == owner) machine->dma_owner[way] = 0, take_dma(-1);
    }
    return result;
}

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
    if (!strcmp(path, "/dev/gpiochip0")) return dup(memory_fd);
    if (is_ours(path)) {
        if (access(path, 0)) return -1;
        int file = dup(memory_fd);
        if (strcmp(path, "/dev/pio0")) has_mapped = 1;
        else pio_of_file[file] = ++pi->pio_files;
        return file;
    }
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

static int pin_of(struct machine *machine) { return machine->config[3] >> 10 & 31; }

static int is_optional(struct machine *machine) { return machine->config[1] >> 30 & 1; }

static void side_set(struct machine *machine, uint16_t instruction) {
    if (machine->config[3] >> 29 && (!is_optional(machine) || instruction >> 12 & 1))
        pi->pins[pin_of(machine)].pio_value = instruction >> (12 - is_optional(machine)) & 1;
}

/* A file keeps a machine's DMA channel even after it has given the machine up. */
static int configure_dma(int *dma_owner, int owner, int size) {
    if (!size) return errno = EINVAL, -1;
    if (*dma_owner ? *dma_owner != owner : !take_dma(1)) return errno = EBUSY, -1;
    return *dma_owner = owner, 0;
}

/* A transfer takes $PI_BIT_NS for each bit. It is queued, or blocks if $PI_BLOCKS is set. */
static int transfer(struct machine *machine, void *data, uint16_t size) {
    uint32_t *config = machine->config, word_bits = config[2] >> 25 & 31 ?: 32;
    if (function_of(pin_of(machine)) != PIO) return say("fault the pin is not PIO's", NULL, 0), 0;
    for (struct machine *other = pi->machines; other < pi->machines + 4; other++)
        if (other != machine && other->is_enabled && pin_of(other) == pin_of(machine))
            if (!is_optional(other) || now() < other->busy_until)
                say("fault two machines drive one pin", NULL, 0);
    int64_t start = now() > machine->busy_until ? now() : machine->busy_until;
    machine->busy_until = start + size / 4LL * word_bits * atoi(getenv("PI_BIT_NS"));
    char words[300];
    char *end = words + sprintf(words, "pio %lld %lld %u %u %u %u %u ", (long long)start,
                                (long long)machine->busy_until, pin_of(machine), config[0],
                                config[1], config[2], machine->pc);
    for (int at = machine->pc; at <= (config[1] >> 12 & 31); at++)
        end += sprintf(end, "%04x", pi->instructions[at]);
    strcpy(end, " ");
    say(words, data, size);
    side_set(machine, pi->instructions[config[1] >> 12 & 31]);
    int64_t wait = machine->busy_until - now() - 8 * word_bits * 900;  /* The FIFO holds 8 words. */
    if (getenv("PI_BLOCKS") && wait > 0)
        if (nanosleep(&(struct timespec){wait / 1000000000, wait % 1000000000}, NULL))
            return say("fault a signal cut a frame", NULL, 0), -1;
    return 0;
}

static int pio(int owner, int call, uint16_t *arguments) {
    struct machine *machine = pi->machines + (arguments ? arguments[0] & 3 : 0);
    switch (call) {
    case 0: return configure_dma(machine->dma_owner + arguments[1], owner, arguments[2]);
    case 1:
        if (machine->dma_owner[0] != owner || !arguments[2]) return errno = EINVAL, -1;
        return transfer(machine, *(void **)(arguments + 4), arguments[2]);
    case 11: return add_program(arguments[0], arguments + 2);
    case 20:
        for (int number = 0; number < 4; number++)
            if (!pi->machines[number].owner) return pi->machines[number].owner = owner, number;
        return errno = EBUSY, -1;
    case 21: return pi->machines[__builtin_ctz(arguments[0])].owner = 0;
    case 30:
        if (now() < machine->busy_until) say("fault a frame was cut", NULL, 0);
        machine->pc = arguments[1];
        memcpy(machine->config, arguments + 2, sizeof machine->config);
        return 0;
    case 32: return side_set(machine, arguments[1]), 0;
    case 37: return pi->machines[__builtin_ctz(arguments[0])].is_enabled = arguments[1] & 1, 0;
    case 51: return set_function(arguments[0], arguments[1]), 0;
    }
    return 0;
}

int ioctl(int fd, unsigned long request, ...) {
    va_list more;
    va_start(more, request);
    void *argument = va_arg(more, void *);
    va_end(more);
    int kind = request >> 8 & 255;
    if (kind == 100) return mailbox(argument);
    if (kind != 102 && kind != 0xb4) return syscall(SYS_ioctl, fd, request, argument);
    int result = kind == 102 ? pio(pio_of_file[fd], request & 255, argument)
                             : gpio(fd, (uint32_t)request, argument);
    return log_rests(), result;
}
