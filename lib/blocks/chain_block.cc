#include "chain_block.h"

#include "checked.h"
#include "names.h"

namespace gr::indel
{

size_t chain_block::accept(const void* items, size_t count)
{
    if (const auto model = d_new_model.take()) {
        checked(indel_chain_set_model, chain(), pointer_to(*model));
        return 0;
    }

    const uint64_t first = nitems_read(0);
    std::vector<gr::tag_t> tags;
    get_tags_in_range(tags, 0, first, first + count, pmt::mp(FRAME_TAG));
    for (const gr::tag_t& tag : tags) {
        if (tag.offset > first) {
            count = std::min<size_t>(count, tag.offset - first);
        } else if (!d_marked) {
            checked(indel_chain_mark, chain(), frame_number(tag));
            d_marked = true;
            return 0;
        }
    }
    if (input_signature()->sizeof_stream_item(0) == 1)
        checked(indel_chain_write, chain(), static_cast<const uint8_t*>(items), &count);
    else
        checked(indel_chain_write_llrs, chain(), static_cast<const float*>(items), &count);
    d_marked = d_marked && count == 0;
    return count;
}

void chain_block::finish()
{
    indel_chain_finish(chain());
}

} // namespace gr::indel
