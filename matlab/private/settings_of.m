function settings = settings_of(given)
% The arguments of a call as a cell array with a row {name, value} for each setting.

settings = cell(0, 2);
arrays = find([~cellfun(@isnumeric, given), true], 1) - 1;
if arrays == 3 && ~isvector(given{3})
    settings = {'mesh', struct('points', given{1}, 'cells', given{3})};
elseif arrays == 2 || arrays == 3
    parts = {'points', 'cells', 'regions'};
    settings = {'mesh', cell2struct(given(1:arrays), parts(1:arrays), 2)};
elseif arrays > 0
    error('mklte:input', 'Give the mesh as p, t or as p, t, regions or as p, e, t.');
end

given = given(arrays + 1:end);
while ~isempty(given)
    if isstruct(given{1})
        settings = [settings; fieldnames(given{1}), struct2cell(given{1})]; %#ok<AGROW>
        given(1) = [];
    elseif numel(given) >= 2 && (ischar(given{1}) || isa(given{1}, 'string'))
        settings(end + 1, :) = {char(given{1}), given{2}}; %#ok<AGROW>
        given(1:2) = [];
    else
        error('mklte:input', 'After the mesh come pairs of a name and a value, such as ''index'', 16.');
    end
end

settings(:, 1) = lower(settings(:, 1));
settings = settings(~cellfun(@isempty, settings(:, 2)), :);
if arrays > 0 && sum(strcmp(settings(:, 1), 'mesh')) > 1
    error('mklte:input', 'The mesh is given both as arrays and as ''mesh''. Keep one.');
end
end
