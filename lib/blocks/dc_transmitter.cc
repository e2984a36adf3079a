#include "checked.h"
#include "frame_block.h"
#include <gnuradio/indel/dc_transmitter.h>
#include <indel/transmitter.h>

namespace gr::indel
{

class dc_transmitter_impl : public dc_transmitter, public frame_block
{
public:
    explicit dc_transmitter_impl(const dc_scheme& scheme)
        : gr::block("dc_transmitter", stream_of(1), stream_of(1)), frame_block(scheme),
          d_transmitter(checked(indel_transmitter_create, scheme.get()), indel_transmitter_destroy)
    {
    }

private:
    size_t accept(const void* items, size_t count) override
    {
        return indel_transmitter_write(d_transmitter.get(), static_cast<const uint8_t*>(items),
                                       count);
    }

    void finish() override { indel_transmitter_finish(d_transmitter.get()); }

    step advance() override
    {
        return send_frame(indel_transmitter_read, d_transmitter.get()) ? step::done
                                                                       : step::needs_input;
    }

    const owned<indel_transmitter> d_transmitter;
};

dc_transmitter::sptr dc_transmitter::make(const dc_scheme& scheme)
{
    return gnuradio::make_block_sptr<dc_transmitter_impl>(scheme);
}

} // namespace gr::indel
