/* Parses the command line. A flag is never abbreviated, so that a new one cannot break a script. */
#include "cli/options/parse.h"

#include "cli/base/message.h"
#include "cli/base/suggest.h"
#include "cli/options/settings.h"

#include <ctype.h>
#include <string.h>

static bool refuse_flag(const arguments *parsed, const char *word)
{
    const char *own = commands[parsed->command].name;
    suggestion nearest = suggest_for(word, strcspn(word, "="));
    for (flag_id id = 0; id < FLAGS; id++)
        if (flags[id].commands & 1U << parsed->command)
            suggest_word(&nearest, flags[id].name, strlen(flags[id].name));
    return FAIL("%s has no option %s (see \"exemplar %s --help\")%s", own, word, own,
                nearest.advice);
}

static bool refuse_command(const char *word)
{
    suggestion nearest = suggest_for(word, strlen(word));
    for (size_t i = 0; i < COMMANDS; i++)
        suggest_word(&nearest, commands[i].name, strlen(commands[i].name));
    suggest_choices(&nearest, "--help|--version");
    return FAIL("\"%s\" is not a command (see \"exemplar --help\")%s", word, nearest.advice);
}

/* Takes --flag, --flag VALUE, --flag=VALUE or -kVALUE from argv[*at] onwards. */
static bool take_flag(int argc, char **argv, int *at, arguments *parsed)
{
    const char *word = strcmp(argv[*at], "-h") == 0 ? "--help" : argv[*at];
    const size_t length = word[1] == '-' ? strcspn(word, "=") : 2;
    flag_id id = 0;
    while (id < FLAGS &&
           (strlen(flags[id].name) != length || strncmp(flags[id].name, word, length) != 0 ||
            !(flags[id].commands & 1U << parsed->command)))
        id++;
    /* Only a number may follow -k at once, so -kernel is a mistake of another kind. */
    if (id == FLAGS || (word[1] != '-' && isalpha((unsigned char)word[length])))
        return refuse_flag(parsed, word);
    const char *value = word[length] ? word + length + (word[length] == '=') : NULL;
    const value_text wanted = value_of(id);
    if (!*wanted.text && value)
        return FAIL("%s takes no value", flags[id].name);
    if (*wanted.text && !value && *at + 1 < argc)
        value = argv[++*at];
    if (*wanted.text && (!value || (!*value && !flags[id].may_be_empty)))
        return FAIL("%s needs a value: %s", flags[id].name, wanted.text);
    parsed->given[id] = value ? value : "";
    return true;
}

static bool take_words(int argc, char **argv, arguments *parsed)
{
    bool flags_ended = false;
    for (int at = 1; at < argc; at++) {
        const char *word = argv[at];
        if (!flags_ended && strcmp(word, "--") == 0) {
            flags_ended = true;
        } else if (!flags_ended && word[0] == '-' && word[1]) {
            if (!take_flag(argc, argv, &at, parsed))
                return false;
        } else if (parsed->command == DEVICES) {
            return FAIL("\"%s\" is one argument too many (see \"exemplar %s --help\")", word,
                        argv[0]);
        } else {
            /* The words of DATA move to the front, over those that have been taken. */
            argv[1 + parsed->word_count++] = argv[at];
            parsed->words = argv + 1;
            parsed->data = argv[1];
        }
    }
    return true;
}

static bool check_complete(const arguments *parsed)
{
    const command *own = &commands[parsed->command];
    /* --cover and --apart get a message of their own if they lack a radius. */
    const bool has_other_limit = parsed->given[FLAG_BUDGET] || parsed->given[FLAG_OPENING_COSTS] ||
                                 parsed->given[FLAG_RADIUS] || parsed->given[FLAG_COVER] ||
                                 parsed->given[FLAG_APART];
    bool complete = parsed->data || parsed->command == DEVICES;
    for (flag_id id = 0; id < FLAGS; id++)
        complete = complete && (parsed->given[id] || !flags[id].is_required ||
                                (id == FLAG_K && has_other_limit) ||
                                (id == FLAG_EXEMPLARS && parsed->given[FLAG_MODEL]) ||
                                !(flags[id].commands & 1U << parsed->command));
    if (!complete)
        return FAIL("%s needs %s (see \"exemplar %s --help\")", own->name, own->usage, own->name);
    const char *paths[MOST_INPUTS];
    size_t piped = 0;
    for (size_t i = list_inputs(parsed, paths); i-- > 0;)
        piped += strcmp(paths[i], "-") == 0;
    for (size_t i = 0; i < parsed->word_count; i++)
        piped += strcmp(parsed->words[i], "-") == 0;
    return piped <= 1 || FAIL("only one of the files can be standard input");
}

bool parse_arguments(int argc, char **argv, arguments *parsed)
{
    *parsed = (arguments){0};
    while (parsed->command < COMMANDS && strcmp(commands[parsed->command].name, argv[0]) != 0)
        parsed->command++;
    if (parsed->command == COMMANDS)
        return refuse_command(argv[0]);
    if (!take_words(argc, argv, parsed))
        return false;
    return parsed->given[FLAG_HELP] || (parse_settings(parsed) && check_complete(parsed));
}
