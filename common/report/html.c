#include "report/html.h"

#include <math.h>
#include <stdarg.h>

#include "base/tool.h"

static const char style[] =
    "*{box-sizing:border-box;print-color-adjust:exact;-webkit-print-color-adjust:exact}\n"
    "body{font:15px/1.5 system-ui,'Segoe UI',Helvetica,Arial,sans-serif;color:#1c2733;background:#fff;"
    "max-width:964px;margin:0 auto;padding:32px;overflow-wrap:break-word}\n"
    "h1{font-size:28px;line-height:1.2;margin:0 0 4px}\n"
    "h2{font-size:19px;margin:32px 0 10px;padding-top:14px;border-top:1px solid #d9dfe6;break-after:avoid}\n"
    "h3{font-size:15px;margin:20px 0 4px;break-after:avoid}\n"
    "p{margin:6px 0}\n"
    "h2+p{break-after:avoid}\n"
    ".quiet,figcaption,footer,small{color:#566575}\n"
    "figcaption,footer,.note{font-size:13px}\n"
    "footer{margin-top:32px;padding-top:10px;border-top:1px solid #d9dfe6}\n"
    "figure{margin:10px 0;break-inside:avoid}\n"
    ".banner{margin:14px 0;padding:10px 16px;border-left:5px solid;border-radius:4px;break-inside:avoid}\n"
    ".banner ul{margin:4px 0;padding-left:20px}\n"
    ".good{background:#eaf6ee;border-color:#23804a}\n"
    ".doubt{background:#fdf4df;border-color:#c98a00}\n"
    ".bad{background:#fdeceb;border-color:#c62828}\n"
    ".bad>b{color:#b01e1e;font-size:20px}\n"
    ".tiles{display:flex;flex-wrap:wrap;gap:12px;margin:16px 0;break-inside:avoid}\n"
    ".tile{flex:1 1 130px;padding:10px 14px;background:#f3f6f9;border-radius:6px}\n"
    ".tile b{display:block;font-size:25px;line-height:1.3;white-space:nowrap}\n"
    ".tile b small{font-size:14px;font-weight:400}\n"
    ".tile>small{display:block;font-size:13px;line-height:1.35}\n"
    "table{width:100%;border-collapse:collapse;font-size:13px;margin:8px "
    "0;font-variant-numeric:tabular-nums}\n"
    "th,td{padding:4px 8px;text-align:left;vertical-align:top;border-bottom:1px solid #e6eaef}\n"
    "th{color:#566575;font-weight:600;vertical-align:bottom;border-color:#9aa7b4}\n"
    "td{overflow-wrap:anywhere}\n"
    ".word{display:inline-block}\n"
    "tr{break-inside:avoid}\n"
    ".n{text-align:right}\n"
    "td.n,.whole{white-space:nowrap}\n"
    ".total td{font-weight:700;border-top:1px solid #9aa7b4;border-bottom:0}\n"
    ".over td{background:#fdeceb;color:#9c1a1a}\n"
    ".meter{display:inline-block;width:56px;height:8px;margin-left:8px;background:#e6eaef}\n"
    ".meter i{display:block;height:8px}\n"
    ".key{display:flex;flex-wrap:wrap;gap:2px 13px;margin:4px 0;color:#1c2733}\n"
    ".key i{display:inline-block;width:16px;height:10px;margin-right:5px;vertical-align:middle}\n"
    ".side{display:flex;flex-wrap:wrap;gap:0 28px;align-items:flex-start;break-inside:avoid}\n"
    ".side>*{flex:1 1 280px;min-width:0}\n"
    "code{font:13px ui-monospace,Consolas,monospace;overflow-wrap:anywhere}\n"
    "svg{display:block;width:100%;height:auto;font-size:12px;fill:#566575}\n"
    "svg .name{fill:#1c2733;paint-order:stroke;stroke:#fff;stroke-width:3px;stroke-linejoin:round}\n"
    ".scroll{overflow-x:auto}\n"
    ".bars{display:grid;grid-template-columns:max-content 1fr;gap:8px 20px;margin:12px 0;font-size:13px;"
    "break-inside:avoid}\n"
    ".bars span{white-space:nowrap}\n"
    ".bars i{display:inline-block;height:20px;margin-right:8px;vertical-align:top}\n"
    ".tag{padding:0 6px;border:1px solid #1c2733;border-radius:8px;font-size:11px;font-weight:700}\n"
    ".group td{font-weight:700;background:#f3f6f9}\n"
    ".group{break-after:avoid}\n"
    "@media screen and (max-width:700px){body{padding:16px}h1{font-size:23px}"
    "table{font-size:12px}th,td{padding:4px 5px;overflow-wrap:normal}.meter{width:28px;margin-left:4px}"
    ".scroll{background:linear-gradient(90deg,#fff0,#fff 50%) 100% 0/40px 100% no-repeat local,"
    "linear-gradient(90deg,#0000,#0004) 100% 0/12px 100% no-repeat}"
    "svg{font-size:18px;overflow:visible}svg "
    ".name{font-size:1.3em}.bars{grid-template-columns:1fr;gap:2px}}\n"
    "@page{margin:14mm}\n"
    "@media print{body{padding:0;max-width:none;zoom:.76}.scroll{overflow:visible}}\n";

static void add_escaped(Buffer *page, const char *text)
{
    while (*text) {
        size_t plain = strcspn(text, "&<>\"'");
        buffer_add(page, text, plain);
        text += plain;
        if (*text)
            buffer_format(page, "&#%d;", *text++);
    }
}

void html(Buffer *page, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    for (const char *mark; (mark = strchr(format, '%'));) {
        buffer_add(page, format, (size_t)(mark - format));
        size_t length = 2 + strcspn(mark + 1, "sdfg%");
        char conversion[16] = {0}, letter = mark[length - 1];
        memcpy(conversion, mark, length < sizeof conversion ? length : 0);
        if (letter == 's')
            add_escaped(page, va_arg(arguments, const char *));
        else if (letter == '%')
            buffer_text(page, "%");
        else if (letter != 'd')
            buffer_format(page, conversion, va_arg(arguments, double));
        else
            buffer_format(page, "%lld",
                          mark[1] == 'l' ? va_arg(arguments, long long) : va_arg(arguments, int));
        format = mark + length;
    }
    buffer_text(page, format);
    va_end(arguments);
}

void html_begin(Buffer *page, const char *title)
{
    html(page,
         "<!DOCTYPE html>\n<html lang='en'>\n<head>\n<meta charset='utf-8'>\n"
         "<meta http-equiv='Content-Security-Policy' content=\"default-src 'none'; style-src "
         "'unsafe-inline'\">\n"
         "<meta name='viewport' content='width=device-width,initial-scale=1'>\n<title>%s</title>\n<style>\n",
         title);
    buffer_text(page, style);
    html(page, "</style>\n</head>\n<body>\n<h1>%s</h1>\n", title);
}

void html_end(Buffer *page)
{
    html(page, "<footer>Made by nd-report, busyhour %s.</footer>\n</body>\n</html>\n", BUSYHOUR_VERSION);
}

void html_tile(Buffer *page, const char *name, const char *value, const char *unit, const char *detail)
{
    html(page, "<div class='tile'><small>%s</small><b>%s", name, value);
    if (*unit)
        html(page, " <small>%s</small>", caption_of(unit, 12).text);
    html(page, "</b><small>%s</small></div>\n", detail);
}

void html_prose(Buffer *page, const char *text)
{
    char *rounded = rounded_prose(text);
    add_escaped(page, rounded);
    free(rounded);
}

void html_unit_note(Buffer *page, Scale scale)
{
    if (*scale.unit)
        html(page, " Amounts are in %s.", scale.unit);
}

void html_bars(Buffer *page, const LabelledBar *bars, int count, bool shares)
{
    double longest = 0;
    for (int i = 0; i < count; i++)
        longest = bars[i].value > longest ? bars[i].value : longest;
    html(page, "<div class='bars'>\n");
    for (int i = 0; i < count; i++)
        if (bars[i].value >= 0)
            html(page, "<span>%s</span><span><i style='width:%.1f%%;background:%s'></i>%s</span>\n",
                 bars[i].name, longest > 0 && isfinite(longest) ? 76 * bars[i].value / longest : 0,
                 bars[i].colour,
                 shares ? share_text(bars[i].value).text : figure_text(bars[i].value, 6).text);
    html(page, "</div>\n");
}

void html_table(Buffer *page, const char *headings)
{
    html(page, "<div class='scroll'><table>\n<thead><tr>");
    while (*headings) {
        bool figures = *headings == '>';
        headings += figures;
        size_t length = strcspn(headings, "|");
        buffer_text(page, figures ? "<th class='n'>" : "<th>");
        buffer_add(page, headings, length);
        html(page, "</th>");
        headings += length + (headings[length] == '|');
    }
    html(page, "</tr></thead>\n<tbody>\n");
}

void html_table_end(Buffer *page, int rows, const char *which)
{
    html(page, "</tbody>\n</table></div>\n");
    if (rows > TABLE_ROWS)
        html(page, "<p class='quiet note'>These are the %d %s of %s.</p>\n", TABLE_ROWS, which,
             figure_text(rows, 1).text);
}

static double character_width(unsigned char first)
{
    if (first >= 0xE3 || strchr("mwMW@%", first))
        return 1;
    if (strchr("ijlI.,:;'|!() tfr-", first))
        return 0.38;
    return first >= 'a' && first <= 'z' ? 0.62 : 0.72;
}

Caption caption_of(const char *text, int most)
{
    Caption caption = {"", 0};
    size_t length = 0;
    for (int count = 0; text[length]; count++) {
        size_t next = length + 1;
        while ((text[next] & 0xC0) == 0x80)
            next++;
        if ((count == most - 1 && text[next]) || next + sizeof "…" > sizeof caption.text) {
            memcpy(caption.text + length, "…", sizeof "…");
            caption.width += 1;
            break;
        }
        caption.width += character_width((unsigned char)text[length]);
        memcpy(caption.text + length, text + length, next - length);
        length = next;
    }
    return caption;
}
