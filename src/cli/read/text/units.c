/* Tells units from a row of data with a flaw, and from a header below a title. */
#include "cli/read/text/units.h"

#include "cli/read/input/number.h"

/* They are compared in their own letter case. */
static const char known_units[] =
    "% $ m cm mm km um nm in ft mi m2 m3 cm2 cm3 km2 ha g kg mg t lb lbs oz l L ml mL s ms us sec "
    "min h hr hours d day "
    "days weeks months yr year years K C F deg degC degrees rad Pa hPa kPa MPa bar mbar psi mmHg N "
    "kN J kJ kcal W kW MW "
    "kWh MWh V mV A mA Hz kHz dB mol ppm ppb rpm bpm mph EUR USD GBP CHF JPY count pcs percent";

static bool is_unit(span field)
{
    for (span rest = span_of(known_units), word; (word = take_word(&rest, " ")).length > 0;)
        if (span_equals(word, field))
            return true;
    const char first = field.text[0], last = field.text[field.length - 1];
    /* The last three are the signs of degrees, of micro and of the euro. */
    return (first == '[' && last == ']') || (first == '(' && last == ')') ||
           memchr(field.text, '/', field.length) || memchr(field.text, '^', field.length) ||
           span_starts(field, "\xc2\xb0") || span_starts(field, "\xc2\xb5") ||
           span_is(field, "\xe2\x82\xac");
}

bool is_row_of_units(const layout *columns, const head_record *row)
{
    size_t units = 0, dashes = 0, words = 0, names = 0, text_columns = 0;
    if (row->numbers > 0 || row->values > 0 || row->own.marked || row->own.filled > columns->width)
        return false;
    for (size_t c = 0; c < columns->width; c++) {
        const span field = field_at(&row->own, c);
        const bool is_text = columns->roles[c] == ROLE_TEXT, is_dash = span_is(field, "-");
        text_columns += is_text;
        if (field.length == 0)
            continue;
        if (!is_text && !is_dash && classify(field, 0, &(double){0}) == FIELD_MISSING)
            return false;
        if (is_text)
            names += !is_dash && !is_unit(field);
        else
            *(is_dash ? &dashes : is_unit(field) ? &units : &words) += 1;
    }
    /* A row of data has a name, if the others have. */
    const bool is_nameless = text_columns > 0 && names == 0;
    return units > words || (is_nameless && units + dashes + words > 0);
}
