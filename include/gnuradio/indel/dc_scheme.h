#ifndef INCLUDED_INDEL_DC_SCHEME_H
#define INCLUDED_INDEL_DC_SCHEME_H

#include <gnuradio/indel/ldpc_code.h>
#include <indel/scheme.h>
#include <vector>

namespace gr::indel
{

//! A code, its delays and a burst length (see indel/scheme.h). Copies share it.
class INDEL_API dc_scheme
{
public:
    dc_scheme(ldpc_code code, std::vector<int> delays, size_t burst_length);

    //! A built-in profile, or the path of a profile file.
    static dc_scheme profile(const std::string& name);

    const ldpc_code& code() const { return d_code; }
    const std::vector<int>& delays() const { return d_delays; }
    size_t burst_length() const { return d_burst_length; }
    size_t frame_length() const { return indel_scheme_frame_length(get()); }

    const indel_scheme* get() const { return d_scheme.get(); }

private:
    ldpc_code d_code;
    std::vector<int> d_delays;
    size_t d_burst_length;
    std::shared_ptr<const indel_scheme> d_scheme;
};

} // namespace gr::indel

#endif
