/* The CSV reader as the tools use it for their side files: encodings, headers, numbers and names. */
#include "fuzz.h"

#include "foreign/table.h"

static void read_rows(Table *table, Error *error)
{
    Column columns[] = {{"node|link|source", .required = true}, {.names = "longitude|capacity|value"}};
    Names names = {0};
    names_add(&names, "Köln");
    names_add(&names, "Bad Ems");
    bool ok = table_header(table, columns, LENGTH(columns), error);
    while (ok && table_next(table, &ok, error)) {
        double amount;
        int whole;
        require(table->cells.count > 0 && table->cells.count <= table->header.count);
        require(!table_name(table, columns[0].at, &names, "node", &whole, error) || whole < 2);
        require(!table_amount(table, columns[1].at, &amount, error) || amount >= 0);
        require(!table_rate(table, columns[1].at, "Mbit/s", &amount, error) || amount >= 0);
        require(!table_count(table, columns[1].at, &whole, error) || whole >= 0);
    }
    names_free(&names);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length)
{
    Error error = {0};
    Source *source = source_from_bytes("input", bytes, length);
    Input *input = input_open(source, NULL, &error);
    Table table = {0};
    if (input && table_start(&table, input, 0, &error))
        read_rows(&table, &error);
    table_close(&table);
    input_close(input);
    source_close(source);
    return 0;
}
