function pencil = pencil_of(pencil)
% The program's answer with sparse matrices, and with indices that count from 1.

pencil.K = sparse_of(pencil.K);
pencil.M = sparse_of(pencil.M);
for name = fieldnames(pencil.blocks)'
    pencil.blocks.(name{1}) = sparse_of(pencil.blocks.(name{1}));
end
for name = {'cells', 'interior_nodes', 'unknown_field', 'unknown_index', 'unknown_component'}
    pencil.(name{1}) = pencil.(name{1}) + 1;
end
end

function matrix = sparse_of(compressed)
count = numel(compressed.indptr) - 1;
rows = repelem((1:count)', diff(compressed.indptr));
matrix = sparse(rows(:), compressed.indices + 1, compressed.data, count, compressed.columns);
end
