function write_request(path, verb, settings)
% Writes a request for the program. src/Cli/Worker/Messages.cs has the layout.

[table, arrays] = table_of(settings, '');
header = unicode2native(['{"verb":"' verb '","language":"matlab","settings":' table '}'], 'UTF-8');
[file, complaint] = fopen(path, 'w', 'ieee-le');
if file < 0
    error('mklte:resource', 'Cannot write %s: %s. Set TMPDIR to a folder with free space.', path, complaint);
end
closing = onCleanup(@() fclose(file));
fwrite(file, numel(header), 'int64');
fwrite(file, header, 'uint8');
for i = 1:numel(arrays)
    fwrite(file, permute(arrays{i}, ndims(arrays{i}):-1:1), 'double');
end
end

function [json, arrays] = table_of(pairs, place)
entries = cell(1, size(pairs, 1));
arrays = {};
for i = 1:numel(entries)
    name = pairs{i, 1};
    if isnumeric(name)
        name = sprintf('%d', name);
    end
    [entry, more] = json_of(pairs{i, 2}, strtrim([place ' ' char(name)]));
    entries{i} = [jsonencode(char(name)) ':' entry];
    arrays = [arrays, more]; %#ok<AGROW>
end
json = ['{' strjoin(entries, ',') '}'];
end

function [json, arrays] = json_of(value, place)
arrays = {};
if isa(value, 'string')
    [json, arrays] = json_of(cellstr(value), place);
    if isscalar(value)
        json = jsonencode(char(value));
    end
elseif ischar(value)
    json = jsonencode(value);
elseif islogical(value) && isscalar(value)
    json = ['"' mat2str(value) '"'];
elseif isnumeric(value) && isscalar(value) && ~isreal(value)
    json = sprintf('"%.17g%+.17gi"', real(value), imag(value));
elseif (isnumeric(value) || islogical(value)) && isreal(value)
    arrays = {full(double(value))};
    lengths = sprintf('%d,', size(value));
    json = ['{"#array":"f8","shape":[' lengths(1:end - 1) ']}'];
elseif isstruct(value) && isscalar(value)
    [json, arrays] = table_of([fieldnames(value), struct2cell(value)], place);
elseif isa(value, 'containers.Map')
    [json, arrays] = table_of([keys(value)', values(value)'], place);
elseif iscell(value) && strcmp(place, 'regions') && mod(numel(value), 2) == 0
    [json, arrays] = table_of(reshape(value.', 2, []).', place);
elseif iscell(value)
    [json, arrays] = list_of(value, place);
else
    error('mklte:input', '%s: this %s does not fit. Give real numbers, or a formula as text.', place, class(value));
end
end

function [json, arrays] = list_of(items, place)
if ~isvector(items)
    items = arrayfun(@(row) items(row, :), 1:size(items, 1), 'UniformOutput', false);
end
[entries, arrays] = cellfun(@(item) json_of(item, place), items(:)', 'UniformOutput', false);
json = ['[' strjoin(entries, ',') ']'];
arrays = [{}, arrays{:}];
end
