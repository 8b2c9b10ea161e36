/* A double of NVML with two cards. The second is at the driver double's PCI address, and has the
 * free bytes that TEST_NVML_FREE gives, or 15 GiB. If that is "broken", NVML does not start.
 * It counts its cards only if TEST_NVML_CARDS is set, since every test finds this library. */
#include <stdlib.h>
#include <string.h>

enum { SUCCESS, UNINITIALIZED, NOT_FOUND = 6, NO_DRIVER = 9 };

typedef struct {
    unsigned long long total, free, used;
} memory_info;

int nvmlInit_v2(void);
int nvmlShutdown(void);
int nvmlDeviceGetCount_v2(unsigned *count);
int nvmlDeviceGetHandleByPciBusId_v2(const char *address, void **card);
int nvmlDeviceGetMemoryInfo(void *card, memory_info *memory);

static _Atomic int starts;
static const char *const addresses[] = {"00000000:17:00.0", "00000000:65:02.1"};

int nvmlInit_v2(void)
{
    const char *text = getenv("TEST_NVML_FREE");
    if (text && strcmp(text, "broken") == 0)
        return NO_DRIVER;
    starts++;
    return SUCCESS;
}

int nvmlShutdown(void)
{
    if (starts-- == 0)
        abort();
    return SUCCESS;
}

int nvmlDeviceGetCount_v2(unsigned *count)
{
    *count = getenv("TEST_NVML_CARDS") ? 2 : 0;
    return starts > 0 ? SUCCESS : UNINITIALIZED;
}

int nvmlDeviceGetHandleByPciBusId_v2(const char *address, void **card)
{
    for (size_t i = 0; starts > 0 && i < 2; i++)
        if (strcmp(address, addresses[i]) == 0) {
            *card = (void *)&addresses[i];
            return SUCCESS;
        }
    return starts > 0 ? NOT_FOUND : UNINITIALIZED;
}

int nvmlDeviceGetMemoryInfo(void *card, memory_info *memory)
{
    const char *text = getenv("TEST_NVML_FREE");
    memory->total = 16ULL << 30;
    memory->free = card == &addresses[0] ? 1 : text ? strtoull(text, NULL, 10) : 15ULL << 30;
    memory->used = memory->total - memory->free;
    return starts > 0 ? SUCCESS : UNINITIALIZED;
}
