/* Inside the stream reader: what read.c shares with the files that parse each kind of record. */
#ifndef STREAM_READER_H
#define STREAM_READER_H

#include "stream/stream.h"

/* One stream of a concatenation, from its `tms` to its `end`. Errors get their place from read.c. */
typedef struct {
    Stream stream;
    Texts fields;       /* of the current record, after its name; they point into the line */
    char *digest;       /* as declared, or NULL */
    Digest actual;      /* kept only where one is declared */
    Properties settled; /* the `meta` keys seen so far */
    Reals values;
    Ints links;
    Index group_index, overflow_index;
} Reader;

/* read_header.c */
bool read_meta(Reader *reader, Error *error);
bool read_step(Reader *reader, Error *error);
bool read_node(Reader *reader, Error *error);
bool read_link(Reader *reader, Error *error);
bool read_module(Reader *reader, Error *error);
bool read_pair(Reader *reader, Error *error);

/* read_plan.c */
bool read_result(Reader *reader, Error *error);
bool read_group(Reader *reader, Error *error);
bool read_group_nodes(Reader *reader, Error *error);
bool read_excused(Reader *reader, Error *error);
bool read_install(Reader *reader, Error *error);
bool read_reserve(Reader *reader, Error *error);
bool read_overflow(Reader *reader, Error *error);
bool read_route(Reader *reader, Error *error);
bool read_reroute(Reader *reader, Error *error);

/* Any other kind: a Record if it is known, otherwise an error. */
bool read_record(Reader *reader, const char *kind, Error *error);

/* read_field.c: each takes the text of one field. `what` names it in the message. */
bool field_node(const Reader *reader, const char *text, int *node, Error *error);
bool field_link(const Reader *reader, const char *text, int *link, Error *error);
bool field_amount(const char *text, const char *what, double *value, Error *error);

/* An amount, or "unlimited". */
bool field_capacity(const char *text, double *value, Error *error);
bool field_count(const char *text, const char *what, int *value, Error *error);

/* Parses the fields from `first` on as key=value. */
bool field_attributes(const Reader *reader, int first, Properties *attributes, Error *error);

/* Sets a key of `meta` or `result`, which may repeat only with the same value. */
bool field_settle(Properties *properties, const char *key, const char *value, Error *error);

#endif
