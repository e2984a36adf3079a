// The names of tags, ports and keys that one block writes and another reads.
#ifndef INCLUDED_INDEL_NAMES_H
#define INCLUDED_INDEL_NAMES_H

namespace gr::indel
{

constexpr const char* FRAME_TAG = "indel_frame";       // its value is the frame's number
constexpr const char* CODEWORD_TAG = "indel_codeword"; // its value is n
constexpr const char* FEEDBACK_PORT = "feedback";
constexpr const char* CONVERGED_KEY = "converged";
constexpr const char* PACKET_PORT = "pdus";

} // namespace gr::indel

#endif
