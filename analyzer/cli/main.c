/* Picks the job, and sees its output safely written, whatever signal comes. */
#include <errno.h>
#include <locale.h>
#include <signal.h>
#include <time.h>
#include <unistd.h>

#include "base/output_file.h"
#include "cli/case_command.h"
#include "cli/jobs.h"
#include "cli/terminal.h"

static volatile sig_atomic_t stop;
static volatile time_t first_signal;
static const char *volatile temporary_file; /* to remove if the run is ended at once */

/* The first signal sets `stop`, so that the run can sum up. A later one ends it at once. */
static void on_signal(int number)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    if (!stop)
        first_signal = now.tv_sec;
    stop = 1;
    /* timeout(1) and sudo deliver one signal twice, which is no sign of impatience. */
    if (now.tv_sec - first_signal < 2)
        return;
    if (temporary_file)
        unlink(temporary_file);
    signal(number, SIG_DFL);
    raise(number);
}

/* A closed pipe and a file size limit become write errors. */
static void catch_signals(void)
{
    /* Without SA_RESTART, so that a blocked read returns. */
    struct sigaction action = {.sa_handler = on_signal};
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
}

static McxExitStatus run_job(McxOptions *options, FILE *out, McxCase **case_file, GError **error)
{
    if (options->version)
        fputs("mcxcheck " MCX_VERSION " (built with Wireshark " MCX_WIRESHARK_VERSION ")\n", out);
    else if (options->list_rules)
        mcx_rule_help_list(out, options->report.format);
    else if (options->explain != MCX_NO_RULE)
        mcx_rule_help_explain(out, options->explain);
    else if (options->doctor)
        return mcx_doctor_run(out) ? MCX_EXIT_CLEAN : MCX_EXIT_FINDINGS;
    else if (options->list_captures)
        mcx_case_command_list(options, out, error);
    else
        return mcx_analysis_run(options, out, case_file, error);
    return MCX_EXIT_CLEAN;
}

/* The cause of any write that failed, or 0. */
static int close_stream(FILE *out)
{
    gboolean failed = ferror(out);
    int earlier = errno;
    if (fclose(out) != 0)
        return errno;
    if (!failed)
        return 0;
    return earlier == ENOSPC || earlier == EPIPE || earlier == EFBIG ? earlier : EIO;
}

static McxExitStatus run_to_standard_output(McxOptions *options, McxCase **case_file, GError **error)
{
    McxExitStatus status = run_job(options, stdout, case_file, error);
    int code = close_stream(stdout);
    if (code && !*error)
        g_set_error(error, G_FILE_ERROR, g_file_error_from_errno(code), "cannot write to standard output: %s",
                    g_strerror(code));
    return status;
}

static McxExitStatus run_to_file(McxOptions *options, McxCase **case_file, GError **error)
{
    g_autoptr(McxOutputFile) file = mcx_output_file_begin(options->output, error);
    if (!file)
        return MCX_EXIT_INPUT_OUTPUT;
    FILE *out = fopen(file->temp_path, "wb");
    if (!out) {
        mcx_output_file_fail(file, errno, error);
        return MCX_EXIT_INPUT_OUTPUT;
    }

    temporary_file = file->in_place ? NULL : file->temp_path;
    McxExitStatus status = run_job(options, out, case_file, error);
    int code = close_stream(out);
    if (!*error && code)
        mcx_output_file_fail(file, code, error);
    else if (!*error)
        mcx_output_file_commit(file, error);
    temporary_file = NULL;
    return status;
}

static McxExitStatus run(McxOptions *options, GError **error)
{
    g_autoptr(McxCase) case_file = NULL;
    catch_signals();
    options->read.stop = &stop;
    McxExitStatus status =
        (options->output ? run_to_file : run_to_standard_output)(options, &case_file, error);
    if (case_file && !*error)
        mcx_case_commit(case_file, error);
    return status;
}

static McxExitStatus report_error(const GError *error)
{
    mcx_terminal_say("%s", error->message);
    if (error->domain != G_OPTION_ERROR)
        return MCX_EXIT_INPUT_OUTPUT;
    fputs("Try 'mcxcheck --help'.\n", stderr);
    return MCX_EXIT_USAGE;
}

int main(G_GNUC_UNUSED int argc, char **argv)
{
    /* Only the character set: numbers in every output keep their decimal point. */
    setlocale(LC_CTYPE, "");
    g_set_prgname("mcxcheck");

    g_autoptr(GError) error = NULL;
    McxOptions options;
    McxExitStatus status = mcx_options_parse(&options, argv, &error) ? run(&options, &error) : MCX_EXIT_USAGE;
    mcx_options_clear(&options);
    mcx_reader_shut_down();
    return (int)(error ? report_error(error) : status);
}
