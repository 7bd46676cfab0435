#include "plugin/radio/notice.h"

#include <stdarg.h>
#include <stdio.h>

#include "plugin/error.h"

void dcs_notice(const dcs_listener *listener, const char *format, ...)
{
    if (!listener->say)
        return;
    dcs_error message;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message.text, sizeof message.text, format, arguments);
    va_end(arguments);
    listener->say(listener->context, message.text);
}
