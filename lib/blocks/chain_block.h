#ifndef INCLUDED_INDEL_CHAIN_BLOCK_H
#define INCLUDED_INDEL_CHAIN_BLOCK_H

#include "buffered_block.h"
#include "mailbox.h"
#include <gnuradio/indel/ids_model.h>
#include <indel/chain.h>

namespace gr::indel
{

// The input side of a block that feeds a chained detector.
class chain_block : public buffered_block
{
protected:
    static gr::io_signature::sptr input_of(bool soft)
    {
        return stream_of(soft ? sizeof(float) : 1);
    }
    static const indel_model* pointer_to(const std::optional<ids_model>& model)
    {
        return model ? model->get() : nullptr;
    }

    virtual indel_chain* chain() = 0;

    mailbox<std::optional<ids_model>> d_new_model;

private:
    size_t accept(const void* items, size_t count) final;
    void finish() final;

    bool d_marked = false; // the tag on the next item has been passed on
};

} // namespace gr::indel

#endif
