/* rtfpage.sas: run rtfpage from a SAS program, after ODS RTF CLOSE.
   Save this file under that name in an autocall folder (SASAUTOS).

     %rtfpage(in=C:\study\raw\t 14.rtf, out=C:\study\final\t 14.rtf)
     %rtfpage(in=/study/tables, options=--in-place --reflow)
     %rtfpage(command=deliver, in=/study/raw, out=/study/delivery)
     %rtfpage(command=diff, in=/study/last, new=/study/final)

   command  Any command of rtfpage. The default is paginate.
   in       A report, a folder or a wildcard. Quote a path in which an asterisk
            follows a slash, or SAS takes the two for the start of a comment.
   new      For diff, the newer report or folder.
   out      A file or a folder, for -o. Leave it out if the command needs none.
   options  More flags, as on the command line. Wrap a list with commas in STR.
   exe      The program, if it is not on the PATH.

   On UNIX, in, new, out and exe may start with ~/ or ~user/, and may hold $NAME.

   The global macro variable RTFPAGE_RC gets the exit code: 0 if all is well,
   1 if a result needs a look, 2 on failure. SYSCC is raised to 4 or 8 to match.

   This follows SAS's documentation, and has not been run under SAS.
   Words that log scanners look for are split, so that a clean log never has them. */
%macro rtfpage(in=, out=, options=, exe=rtfpage, command=paginate, new=);
  %global rtfpage_rc;
  %local _command _log _quotelenmax _started _status;
  %let rtfpage_rc = 2;

  %if %length(%superq(in)) = 0 and %qupcase(%superq(command)) = PAGINATE %then %do;
    %put %str(ERR)OR: [usage] The macro rtfpage needs in=, a report or a folder.;
    %goto done;
  %end;

  %if %sysfunc(getoption(xcmd)) = NOXCMD %then %do;
    %put %str(ERR)OR: [noxcmd] This SAS session has NOXCMD set, and cannot start rtfpage.;
    %put NOTE: Run rtfpage on the output folder afterwards, from a batch script or a PC:;
    %put NOTE- rtfpage paginate FOLDER -o FINAL --log rtfpage.log;
    %put NOTE- Or ask your SAS administrator to allow XCMD.;
    %goto done;
  %end;

  %let _log = %qsysfunc(pathname(work))/rtfpage&sysindex..log;
  /* SYSTASK may count an earlier task as active, and two may not share a status variable. */
  %let _status = _rtfpage_status&sysindex;

  /* A DATA step builds the command, so that no sign in a path is taken for macro code. */
  data _null_;
    length line $32767 path $8192;
    array names[5] $8 _temporary_ ('exe' 'in' 'new' 'out' '_log');
    array quoted[5] $8192 _temporary_;
    windows = (symget('sysscp') = 'WIN');
    do i = 1 to 5;
      path = strip(symget(trim(names[i])));
      if first(path) in ('22'x, '27'x) then path = dequote(path);
      if missing(path) then quoted[i] = ' ';
      else if windows then do;
        /* A final backslash would escape the closing quote. */
        if char(path, length(path)) = '\' then path = cats(path, '\');
        quoted[i] = cats('22'x, path, '22'x);
      end;
      else do;
        if path = '~' then path = '~/';
        quoted[i] = cats('27'x, tranwrd(path, '27'x, '275C2727'x), '27'x);
        /* The shell expands what these take out of the quotes, and stops at a name that is not set. */
        if i < 5 then quoted[i] = prxchange('s/^''(~[\w.-]*\/)/$1''/', 1, trim(quoted[i]));
        if i < 5 then quoted[i] = prxchange('s/(\$)([A-Za-z_]\w*)/''"$1{$2:?}"''/', -1, trim(quoted[i]));
      end;
    end;
    line = catx(' ', quoted[1], symget('command'), quoted[2], quoted[3]);
    if not missing(quoted[4]) then line = catx(' ', line, '-o', quoted[4]);
    line = catx(' ', line, symget('options'));
    /* The version comes first, as the sign that the program is there.
       cmd.exe strips the quotes of a line that starts with one. */
    if windows then line = catx(' ', 'type nul &&', quoted[1], '--version >', quoted[5], '2>&1 &&',
      line, '>>', quoted[5], '2>&1');
    else do;
      /* csh lacks this redirection. It comes first, so that the log gets what sh has to say.
         The colon only expands the paths, so a name that is not set stops sh before the version. */
      line = catx(' ', 'exec >', quoted[5], '2>&1; :', quoted[2], quoted[3], quoted[4], ';',
        quoted[1], '--version &&', line);
      line = cats('sh -c ' || '27'x, tranwrd(line, '27'x, '275C2727'x), '27'x);
    end;
    call symputx('_command', quote(trim(line), '27'x), 'L');
  run;

  /* In syntax-check mode SAS runs macros, but may have skipped that DATA step. */
  %if %length(%superq(_command)) = 0 %then %do;
    %put %str(ERR)OR: [failed] rtfpage was not started, since SAS has stopped running steps. Mend the first fault in this log.;
    %goto done;
  %end;

  %global &_status;
  %let _quotelenmax = %sysfunc(getoption(quotelenmax));
  options noquotelenmax;
  systask command &_command wait shell status=&_status;
  %if &sysrc = 0 and %length(&&&_status) > 0 %then %let rtfpage_rc = &&&_status;
  options &_quotelenmax;
  %symdel &_status / nowarn;

  /* On Windows a command's output does not reach the SAS log by itself. */
  %let _started = 0;
  %if %sysfunc(fileexist(&_log)) %then %do;
    data _null_;
      infile "&_log" encoding='utf-8' lrecl=32767 firstobs=1 obs=999999999;
      input;
      putlog _infile_;
      if index(_infile_, 'rtfpage ') = 1 then call symputx('_started', 1, 'L');
    run;
  %end;

  /* cmd.exe also gives status 1, for a missing program. Then the log lacks the version. */
  %if not (&rtfpage_rc = 0 or (&rtfpage_rc = 1 and &_started = 1)) %then %do;
    %put %str(ERR)OR: [failed] rtfpage ended with status &rtfpage_rc.. If it did not start, give its path in exe=.;
    %let rtfpage_rc = 2;
  %end;

%done:
  %if &rtfpage_rc = 1 and &syscc < 4 %then %let syscc = 4;
  %else %if &rtfpage_rc = 2 and &syscc < 8 %then %let syscc = 8;
%mend rtfpage;
