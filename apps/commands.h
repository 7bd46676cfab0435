/* The subcommands. Each gets its own name as argv[0], and returns the exit status. */
#ifndef DCS_APPS_COMMANDS_H
#define DCS_APPS_COMMANDS_H

int decode_main(int argc, char **argv);
int live_main(int argc, char **argv);
int scan_main(int argc, char **argv);
int doctor_main(int argc, char **argv);
int dashboard_main(int argc, char **argv);
int demo_main(int argc, char **argv);
int simulate_main(int argc, char **argv);
int explain_main(int argc, char **argv);
int report_main(int argc, char **argv);
int keygen_main(int argc, char **argv);

#endif
