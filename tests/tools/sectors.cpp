// An Oclgrind plug-in that shows whether global loads coalesce. A request is one execution of one
// load by 32 consecutive work-items of a group. For the library's kernels it prints the 32-byte
// sectors that all requests touched, and the fewest that could have held their bytes.
#include <oclgrind/Context.h>
#include <oclgrind/KernelInvocation.h>
#include <oclgrind/Memory.h>
#include <oclgrind/Plugin.h>
#include <oclgrind/WorkGroup.h>
#include <oclgrind/WorkItem.h>

#include <cstdio>
#include <map>
#include <memory>
#include <set>
#include <tuple>

namespace
{

constexpr size_t warp_size = 32, sector_bytes = 32;

class SectorCounter : public oclgrind::Plugin
{
  public:
    using Plugin::Plugin;

    bool isThreadSafe() const override
    {
        return false;
    }

    void kernelBegin(const oclgrind::KernelInvocation *launch) override
    {
        watching = launch->getWorkDim() == 2; // CLBlast's have one dimension
        touched = fewest = 0;
    }

    void memoryLoad(const oclgrind::Memory *memory, const oclgrind::WorkItem *item, size_t address,
                    size_t bytes) override
    {
        if (!watching || memory->getAddressSpace() != oclgrind::AddrSpaceGlobal)
            return;
        const oclgrind::Size3 id = item->getLocalID(), size = item->getWorkGroup()->getGroupSize();
        const size_t lane = id.x + size.x * (id.y + size.y * id.z);
        const void *load = item->getCurrentInstruction();
        std::set<size_t> &request = requests[{lane / warp_size, load, executions[{lane, load}]++}];
        for (size_t i = 0; i < bytes; i++)
            request.insert(address + i);
    }

    void workGroupComplete(const oclgrind::WorkGroup *) override
    {
        for (const auto &request : requests) {
            std::set<size_t> sectors;
            for (const size_t address : request.second)
                sectors.insert(address / sector_bytes);
            touched += sectors.size();
            fewest += (request.second.size() + sector_bytes - 1) / sector_bytes;
        }
        requests.clear();
        executions.clear();
    }

    void kernelEnd(const oclgrind::KernelInvocation *) override
    {
        if (watching)
            std::printf("sectors %zu %zu\n", touched, fewest);
    }

  private:
    bool watching = false;
    size_t touched = 0, fewest = 0;
    std::map<std::pair<size_t, const void *>, size_t> executions;
    std::map<std::tuple<size_t, const void *, size_t>, std::set<size_t>> requests;
};

std::map<oclgrind::Context *, std::unique_ptr<SectorCounter>> counters;

} // namespace

extern "C" void initializePlugins(oclgrind::Context *context)
{
    counters[context] = std::make_unique<SectorCounter>(context);
    context->registerPlugin(counters[context].get());
}

extern "C" void releasePlugins(oclgrind::Context *context)
{
    context->unregisterPlugin(counters[context].get());
    counters.erase(context);
}
