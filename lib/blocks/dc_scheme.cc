#include "checked.h"
#include <gnuradio/indel/dc_scheme.h>
#include <numeric>

namespace gr::indel
{

dc_scheme::dc_scheme(ldpc_code code, std::vector<int> delays, size_t burst_length)
    : d_code(std::move(code)), d_delays(std::move(delays)), d_burst_length(burst_length),
      d_scheme(checked(indel_scheme_create, d_code.get(), d_delays.data(), d_delays.size(),
                       burst_length),
               indel_scheme_destroy)
{
}

dc_scheme dc_scheme::profile(const std::string& name)
{
    const indel_profile* profile = checked(indel_profile_find, name.c_str());
    std::vector<int> delays(profile->max_delay + 1);
    std::iota(delays.begin(), delays.end(), 0);
    return {ldpc_code(profile->code), delays, profile->burst_length};
}

} // namespace gr::indel
