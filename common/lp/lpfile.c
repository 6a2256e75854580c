#include "lp/lpfile.h"

#include <math.h>
#include <stdarg.h>

#include "base/number.h"

enum { TERMS_A_LINE = 5, NAME_ROOM = 100 };

void lpfile_comment(FILE *file, const char *format, ...)
{
    char text[240]; /* some readers take no longer line */
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    size_t end = strlen(text);
    if (end == sizeof text - 1) { /* the last character may be cut in two, so it goes */
        do
            end--;
        while (end > 0 && ((unsigned char)text[end] & 0xC0) == 0x80);
        text[end] = '\0';
    }
    fprintf(file, "\\ %s\n", text);
}

LpFile lpfile_start(FILE *file)
{
    fputs("Minimize\n cost:", file);
    return (LpFile){.file = file};
}

void lpfile_term(LpFile *lp, double coefficient, const char *name, ...)
{
    if (coefficient == 0)
        return;
    if (lp->terms++ % TERMS_A_LINE == TERMS_A_LINE - 1)
        fputs("\n ", lp->file);
    fprintf(lp->file, " %c %s ", coefficient < 0 ? '-' : '+', number_exact(fabs(coefficient)).text);
    va_list arguments;
    va_start(arguments, name);
    vfprintf(lp->file, name, arguments);
    va_end(arguments);
}

void lpfile_rows(LpFile *lp, double constant)
{
    fprintf(lp->file, " + %s one\nSubject To\n one = 1\n", number_exact(constant).text);
    lp->terms = 0;
}

void lpfile_end_row(LpFile *lp, char sense, double limit)
{
    bool holds = sense == '<' ? 0 <= limit : sense == '>' ? 0 >= limit : limit == 0;
    if (lp->terms == 0 && holds)
        return;
    if (lp->terms == 0) { /* a row that nothing can meet */
        lpfile_term(lp, 1, "one");
        limit += 1;
    }
    fprintf(lp->file, " %s %s\n", sense == '<' ? "<=" : sense == '>' ? ">=" : "=", number_exact(limit).text);
    lp->terms = 0;
    lp->rows++;
}

void lpfile_declare(LpFile *lp, LpFileKind kind, const char *name, ...)
{
    char text[NAME_ROOM];
    va_list arguments;
    va_start(arguments, name);
    vsnprintf(text, sizeof text, name, arguments);
    va_end(arguments);
    buffer_format(&lp->declared[kind], " %s%s\n", text, kind == LPFILE_FREE ? " free" : "");
}

void lpfile_finish(LpFile *lp)
{
    static const char *const headings[] = {"Bounds", "Generals", "Binaries"};
    for (int kind = 0; kind < LPFILE_KINDS; kind++) {
        if (lp->declared[kind].length)
            fprintf(lp->file, "%s\n%s", headings[kind], lp->declared[kind].bytes);
        free(lp->declared[kind].bytes);
    }
    fputs("End\n", lp->file);
}
