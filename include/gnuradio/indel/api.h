#ifndef INCLUDED_INDEL_API_H
#define INCLUDED_INDEL_API_H

#include <gnuradio/attributes.h>

#ifdef gnuradio_indel_EXPORTS
#define INDEL_API __GR_ATTR_EXPORT
#else
#define INDEL_API __GR_ATTR_IMPORT
#endif

#endif
