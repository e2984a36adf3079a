#include "checked.h"
#include <gnuradio/indel/ldpc_code.h>
#include <vector>

namespace gr::indel
{

static std::vector<indel_degree> terms(const ldpc_code::degrees& degrees)
{
    std::vector<indel_degree> list;
    for (const auto& [degree, fraction] : degrees)
        list.push_back({degree, fraction});
    return list;
}

ldpc_code::ldpc_code(indel_ldpc_code* code, std::string name)
    : d_code(code, indel_ldpc_code_destroy), d_name(std::move(name))
{
}

ldpc_code::ldpc_code(const std::string& name)
    : ldpc_code(checked(indel_ldpc_code_create, name.c_str()), name)
{
}

ldpc_code ldpc_code::from_degrees(const degrees& variable_degrees, const degrees& check_degrees,
                                  size_t n, uint64_t seed)
{
    const auto variables = terms(variable_degrees);
    const auto checks = terms(check_degrees);
    return ldpc_code(checked(indel_ldpc_code_construct,
                             indel_degrees{variables.data(), variables.size()},
                             indel_degrees{checks.data(), checks.size()}, n, seed),
                     "");
}

ldpc_code ldpc_code::reordered() const
{
    return {checked(indel_ldpc_code_reorder, get()), ""};
}

} // namespace gr::indel
