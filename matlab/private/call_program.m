function answer = call_program(verb, settings)
% Has the program answer one request. Its warnings and errors become those of the caller.

base = tempname();
files = {[base '.request'], [base '.reply']};
cleanup = onCleanup(@() remove(files));
write_request(files{1}, verb, settings);

% Without diagnostics .NET makes no files. MATLAB puts its own C++ runtime and MKL first on the library path.
launch = '/usr/bin/env DOTNET_EnableDiagnostics=0';
if ~exist('OCTAVE_VERSION', 'builtin')
    launch = [launch ' LD_LIBRARY_PATH='];
end
status = system(sprintf('%s %s --worker %s %s', launch, quoted(program()), quoted(files{1}), quoted(files{2})));
if status ~= 0
    error('mklte:program', ['The program %s was stopped or did not start (status %d). If it was not found, ' ...
        'put it on the PATH or name it in the environment variable MKLTE_PROGRAM.'], program(), status);
end

reply = read_reply(files{2});
if strcmp(reply.kind, 'error')
    by_exit_code = {'mklte:program', 'mklte:input', 'mklte:program', 'mklte:resource'};
    error(by_exit_code{min(reply.code, end)}, '%s', reply.message);
end
answer = reply.answer;
for i = 1:numel(answer.warnings)
    warning('mklte:solver', '%s', answer.warnings{i});
end
end

function path = program()
% That of MKLTE_PROGRAM, of the archive, of the checkout, or on the PATH.
path = getenv('MKLTE_PROGRAM');
root = fileparts(fileparts(fileparts(mfilename('fullpath'))));
for candidate = {fullfile(root, 'mklte'), fullfile(root, 'scripts', 'mklte')}
    if isempty(path) && isfile(candidate{1})
        path = candidate{1};
    end
end
if isempty(path)
    path = 'mklte';
end
end

function word = quoted(text)
word = ['''' strrep(text, '''', '''\''''') ''''];
end

function remove(files)
for file = files(isfile(files))
    delete(file{1});
end
end
