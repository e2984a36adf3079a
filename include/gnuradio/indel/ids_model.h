#ifndef INCLUDED_INDEL_IDS_MODEL_H
#define INCLUDED_INDEL_IDS_MODEL_H

#include <gnuradio/indel/api.h>
#include <indel/model.h>
#include <optional>

namespace gr::indel
{

//! A channel's rates (see indel/model.h). Bad values throw std::invalid_argument.
class INDEL_API ids_model
{
public:
    //! Without a max_drift the drift is unbounded.
    ids_model(double p_ins, double p_del, double p_sub, std::optional<int> max_drift);

    //! Insertions and deletions share p_id equally.
    static ids_model symmetric(double p_id, double p_sub, std::optional<int> max_drift);

    double p_ins() const { return d_model.p_ins; }
    double p_del() const { return d_model.p_del; }
    double p_id() const { return d_model.p_ins + d_model.p_del; }
    double p_sub() const { return d_model.p_sub; }
    std::optional<int> max_drift() const;

    const indel_model* get() const { return &d_model; }

private:
    indel_model d_model;
};

} // namespace gr::indel

#endif
