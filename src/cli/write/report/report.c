/* The report's page: its style, its head and its charts. It tells what the user has got, and what
 * is lost. */
#include "cli/write/report/report.h"

#include "cli/base/message.h"
#include "cli/base/names.h"
#include "cli/base/output.h"
#include "cli/write/cover.h"
#include "cli/write/report/charts.h"
#include "cli/write/report/page.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_CHOICES = 1000 };

#define STYLE                                                                                      \
    "body{font:15px/1.45 system-ui,sans-serif;color:#1c2330;background:#fff;max-width:1120px;"     \
    "margin:24px auto;padding:0 20px}h1{font-size:24px;margin:0;overflow-wrap:anywhere}"           \
    "h2{font-size:16px;margin:18px 0 2px}p{margin:2px 0;color:#556}"                               \
    ".charts{display:flex;flex-wrap:wrap;gap:0 28px}.charts>*{flex:2 1 300px}"                     \
    ".charts>:first-child{flex:3 1 440px}svg{width:100%;display:block}"                            \
    "text{font-size:11px;fill:#556}.grid{stroke:#dde}rect{fill:currentColor}"                      \
    ".curve{fill:none;stroke:#2166ac;stroke-width:2.5;stroke-linecap:round}"                       \
    ".rows{stroke:currentColor;stroke-linecap:round;opacity:.55}"                                  \
    ".mark{fill:currentColor;stroke:#fff;stroke-width:1.5}"                                        \
    ".rank{fill:#fff;font-size:8.5px;font-weight:600;text-anchor:middle;pointer-events:none}"      \
    ".pictures,.columns{display:flex;flex-wrap:wrap;gap:10px "                                     \
    "28px;margin-top:8px;align-items:start}"                                                       \
    ".cluster{display:flex;flex-wrap:wrap;gap:6px}figure{margin:0;width:84px}.cluster "            \
    ".exemplar{margin-right:8px}"                                                                  \
    ".cluster "                                                                                    \
    ":not(.exemplar)>img{border-color:#fff}.exemplar{font-weight:600}tr.exemplar{background:#"     \
    "eef2f8}"                                                                                      \
    ".listed{width:100%}.listed td{white-space:nowrap}.listed "                                    \
    ".text{white-space:normal;min-width:200px;overflow-wrap:anywhere}"                             \
    ".bars{font-size:13px}.bars span{display:block;height:6px;background:#2166ac}.bars "           \
    ".all{background:#aab}"                                                                        \
    ".bars "                                                                                       \
    "bdi{overflow-wrap:anywhere}.grey{color:#99a}.load{fill:#1c2330;font-weight:600;stroke:#fff;"  \
    "stroke-width:3;paint-order:stroke}"                                                           \
    "img{width:84px;display:block;image-rendering:pixelated;border-bottom:4px solid}"              \
    "figcaption{font-size:11px;color:#556;overflow-wrap:anywhere}.table{overflow-x:auto}"          \
    "table{border-collapse:collapse;font-variant-numeric:tabular-nums}"                            \
    "td,th{padding:3px 10px;text-align:right;border-bottom:1px solid #dde}.name{text-align:left}"

static bool write_start(const page *own)
{
    const job *work = own->own->work;
    const exemplar_result *result = &own->own->result;
    const char *path = input_name(work->arguments->data), *slash = strrchr(path, '/');
    path = slash ? slash + 1 : path;
    char *name = name_as_utf8(path, strlen(path));
    if (!name)
        return false;
    fputs("<!DOCTYPE html>\n<html lang='en'><head><meta charset='utf-8'>"
          "<meta name='viewport' content='width=device-width'>"
          "<meta http-equiv='Content-Security-Policy' "
          "content=\"default-src 'none'; img-src data:; style-src 'unsafe-inline'\">\n"
          "<title>Exemplars of ",
          own->to);
    name_to_html(own->to, name);
    fprintf(own->to, "</title>\n<style>%s", STYLE);
    write_colours(own->to);
    fprintf(own->to, "</style></head>\n<body><h1>%zu exemplar%s of ", result->count,
            plural(result->count));
    write_name(own->to, name);
    free(name);
    const cover_text covered =
        result->coverage ? cover_summary(work->arguments, result) : (cover_text){""};
    const verdict said = result->coverage ? (verdict){""} : picks_verdict(own->own);
    const measure judged = picks_measure(own->own);
    const char *metric = work->arguments->given[FLAG_METRIC];
    fprintf(own->to,
            "</h1><p>%zu row%s of %zu %scolumn%s. The %s is %.8g by the %s "
            "dissimilarity%s%s.%s%s%s</p>\n",
            work->info->rows, plural(work->info->rows), own->columns,
            work->scale.columns ? "standardised " : "", plural(own->columns), judged.name,
            judged.reached,
            work->source ? "custom"
            : metric     ? metric
                         : "sqeuclidean",
            *said.text ? ": " : "", said.text, *covered.text ? " " : "", covered.text,
            *covered.text ? "." : "");
    return true;
}

static void write_choices(const page *own)
{
    const exemplar_result *result = &own->own->result;
    fputs("<h2>The choice of k</h2><p>The highest medoid silhouette wins.</p>"
          "<table><tr><th>k<th>loss<th>silhouette<th>",
          own->to);
    for (size_t j = 0; j < result->choice_count && j < MOST_CHOICES; j++) {
        const exemplar_choice *tried = &result->choices[j];
        fprintf(own->to,
                "\n<tr><td>%zu<td>%.8g<td>%.4f<td class='name'><meter value='%.4f'></meter>%s",
                tried->k, tried->loss, tried->silhouette, tried->silhouette,
                tried->k == result->count ? " chosen" : "");
    }
    fputs("</table>", own->to);
}

static void write_cover(const page *own)
{
    const exemplar_result *result = &own->own->result;
    const job *work = own->own->work;
    fputs("<h2>Distances to the nearest neighbour</h2><p>A row to the left of R has another within "
          "the "
          "radius. The last bar has all the farther rows too.</p>",
          own->to);
    chart_distances(own->to, result->neighbour_distances, work->info->rows,
                    *work->arguments->selection.radius);
    fputs("<h2>Share covered against k</h2><p>By the first k exemplars.</p>", own->to);
    chart_curve(own->to, "Share covered against k", result->coverage, result->count);
}

static bool write_page(const page *own)
{
    const exemplar_result *result = &own->own->result;
    const bool is_stream = own->work->arguments->command == STREAM;
    if (!write_start(own))
        return false;
    fputs("<div class='charts'>", own->to);
    if (!write_map(own))
        return false;
    fputs("<section>", own->to);
    if (!write_random_loss(own))
        return false;
    if (result->choices) {
        write_choices(own);
    } else if (result->coverage && result->count > 0) {
        write_cover(own);
    } else if (result->count > 0 && !isnan(*result->losses) && !own->own->groups) {
        fprintf(own->to, "<h2>Loss against k</h2><p>Of the first k exemplars%s.</p>",
                is_stream ? ", on the stream's sample" : "");
        chart_curve(own->to, "Loss against k", result->losses, result->count);
    }
    if (result->count > 0) {
        fputs(result->loads ? "<h2>Loads</h2>" : "<h2>Cluster sizes</h2>", own->to);
        chart_sizes(own->to, result->loads ? result->loads : result->sizes, result->count);
    }
    fputs("</section></div>\n", own->to);
    const bool done = write_column_shares(own) && write_clusters(own);
    fputs("\n</body></html>\n", own->to);
    return done;
}

bool report_write(job *work, const picks *own, const preview *some, const double *vectors)
{
    char *text = NULL;
    size_t length = 0;
    FILE *draft = open_memstream(&text, &length);
    bool done = draft && write_page(&(page){draft, work, own, some, vectors, some->columns});
    done = ((draft && fclose(draft) == 0) || FAIL("there is no memory for the report")) && done;
    output file;
    done = done && output_open(&file, work->arguments->given[FLAG_REPORT]);
    if (done)
        fwrite(text, 1, length, file.stream);
    free(text);
    return done && output_close(&file, true);
}
