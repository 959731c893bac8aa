function reply = read_reply(path)
% Reads the program's reply. src/Cli/Worker/Messages.cs has the layout.

file = fopen(path, 'r', 'ieee-le');
closing = onCleanup(@() fclose(file));
header = fread(file, [1, fread(file, 1, 'int64')], 'uint8=>uint8');
reply = with_entries(jsondecode(native2unicode(header, 'UTF-8')), file);
end

function value = with_entries(value, file)
% JSONDECODE turns the name #array into x_array.
if ~isstruct(value)
    return
elseif isfield(value, 'x_array') && ischar(value.x_array)
    value = read_array(file, value.x_array, value.shape(:)');
    return
end
for name = fieldnames(value)'
    value.(name{1}) = with_entries(value.(name{1}), file);
end
end

function array = read_array(file, type, shape)
shape = [shape, ones(1, 2 - numel(shape))];
if strcmp(type, 'c16')
    parts = reshape(fread(file, 2 * prod(shape), 'double'), 2, []);
    entries = complex(parts(1, :), parts(2, :));
else
    precisions = struct('f8', 'double', 'i4', 'int32', 'i8', 'int64');
    entries = fread(file, prod(shape), precisions.(type));
end
array = permute(reshape(entries, fliplr(shape)), numel(shape):-1:1);
end
