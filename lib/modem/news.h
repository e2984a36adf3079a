#ifndef INDEL_MODEM_NEWS_H
#define INDEL_MODEM_NEWS_H

#include "equaliser/figures.h"
#include <indel/message.h>
#include <indel/receiver.h>

typedef enum {
    INDEL_MODEM_NEEDS_INPUT,
    INDEL_MODEM_BUSY,
    INDEL_MODEM_REPORT,
    INDEL_MODEM_PACKET
} indel_modem_event;

/* Its positions are symbols of the input. */
typedef struct {
    indel_modem_event kind;
    bool equalised; /* so that indel_modem_describe tells more */
    indel_tuning tuning;
    indel_report report;
    indel_conditions conditions;
    indel_origin origin;
    indel_packet packet;
    indel_message_details details;
} indel_modem_news;

#endif
