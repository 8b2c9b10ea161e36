<abi-corpus version='2.1' architecture='elf-amd-x86_64' soname='libexemplar.so.0'>
  <elf-function-symbols>
    <elf-symbol name='exemplar_assign' version='EXEMPLAR_0.1' is-default-version='yes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='exemplar_device_list_free' version='EXEMPLAR_0.1' is-default-version='yes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='exemplar_device_list_new' version='EXEMPLAR_0.1' is-default-version='yes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='exemplar_error' version='EXEMPLAR_0.1' is-default-version='yes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='exemplar_evaluate' version='EXEMPLAR_0.1' is-default-version='yes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='exemplar_private_share' version='EXEMPLAR_PRIVATE' is-default-version='yes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='exemplar_problem_free' version='EXEMPLAR_0.1' is-default-version='yes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='exemplar_problem_info' version='EXEMPLAR_0.1' is-default-version='yes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='exemplar_problem_new' version='EXEMPLAR_0.1' is-default-version='yes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='exemplar_problem_set_memory_limit' version='EXEMPLAR_0.1' is-default-version='yes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='exemplar_result_free' version='EXEMPLAR_0.1' is-default-version='yes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='exemplar_select' version='EXEMPLAR_0.1' is-default-version='yes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='exemplar_select_on_graph' version='EXEMPLAR_0.2' is-default-version='yes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='exemplar_stream_free' version='EXEMPLAR_0.1' is-default-version='yes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='exemplar_stream_held' version='EXEMPLAR_0.1' is-default-version='yes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='exemplar_stream_info' version='EXEMPLAR_0.1' is-default-version='yes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='exemplar_stream_new' version='EXEMPLAR_0.1' is-default-version='yes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='exemplar_stream_push' version='EXEMPLAR_0.1' is-default-version='yes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='exemplar_stream_result' version='EXEMPLAR_0.1' is-default-version='yes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='exemplar_stream_survey' version='EXEMPLAR_0.1' is-default-version='yes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='exemplar_summary_add' version='EXEMPLAR_0.1' is-default-version='yes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='exemplar_summary_free' version='EXEMPLAR_0.1' is-default-version='yes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='exemplar_summary_gains' version='EXEMPLAR_0.1' is-default-version='yes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='exemplar_summary_new' version='EXEMPLAR_0.1' is-default-version='yes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='exemplar_version' version='EXEMPLAR_0.1' is-default-version='yes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
  </elf-function-symbols>
  <abi-instr address-size='64' path='src/backend/devices.c' language='LANG_C11'>
    <type-decl name='char' size-in-bits='8' id='type-id-1'/>
    <enum-decl name='exemplar_status' naming-typedef-id='type-id-2' id='type-id-3'>
      <underlying-type type-id='type-id-4'/>
      <enumerator name='EXEMPLAR_OK' value='0'/>
      <enumerator name='EXEMPLAR_ERROR_ARGUMENT' value='1'/>
      <enumerator name='EXEMPLAR_ERROR_DATA' value='2'/>
      <enumerator name='EXEMPLAR_ERROR_MEMORY' value='3'/>
      <enumerator name='EXEMPLAR_ERROR_DEVICE' value='4'/>
      <enumerator name='EXEMPLAR_ERROR_UNSUPPORTED' value='5'/>
      <enumerator name='EXEMPLAR_ERROR_CANCELLED' value='6'/>
    </enum-decl>
    <type-decl name='int' size-in-bits='32' id='type-id-5'/>
    <class-decl name='exemplar_device' size-in-bits='512' is-struct='yes' naming-typedef-id='type-id-6' visibility='default' id='type-id-7'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='id' type-id='type-id-8' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='name' type-id='type-id-8' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='128'>
        <var-decl name='driver' type-id='type-id-8' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='192'>
        <var-decl name='is_gpu' type-id='type-id-5' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='224'>
        <var-decl name='units' type-id='type-id-9' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='256'>
        <var-decl name='precisions' type-id='type-id-9' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='320'>
        <var-decl name='memory' type-id='type-id-10' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='384'>
        <var-decl name='free_memory' type-id='type-id-10' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='448'>
        <var-decl name='free_memory_source' type-id='type-id-8' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='exemplar_device_list' size-in-bits='192' is-struct='yes' naming-typedef-id='type-id-11' visibility='default' id='type-id-12'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='count' type-id='type-id-10' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='devices' type-id='type-id-13' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='128'>
        <var-decl name='note' type-id='type-id-8' visibility='default'/>
      </data-member>
    </class-decl>
    <typedef-decl name='exemplar_device' type-id='type-id-7' id='type-id-6'/>
    <typedef-decl name='exemplar_device_list' type-id='type-id-12' id='type-id-11'/>
    <typedef-decl name='exemplar_status' type-id='type-id-3' id='type-id-2'/>
    <typedef-decl name='size_t' type-id='type-id-14' id='type-id-10'/>
    <type-decl name='unnamed-enum-underlying-type-32' is-anonymous='yes' size-in-bits='32' alignment-in-bits='32' id='type-id-4'/>
    <type-decl name='unsigned int' size-in-bits='32' id='type-id-9'/>
    <type-decl name='unsigned long int' size-in-bits='64' id='type-id-14'/>
    <qualified-type-def type-id='type-id-1' const='yes' id='type-id-15'/>
    <pointer-type-def type-id='type-id-15' size-in-bits='64' id='type-id-8'/>
    <qualified-type-def type-id='type-id-6' const='yes' id='type-id-16'/>
    <pointer-type-def type-id='type-id-16' size-in-bits='64' id='type-id-17'/>
    <qualified-type-def type-id='type-id-17' const='yes' id='type-id-18'/>
    <pointer-type-def type-id='type-id-18' size-in-bits='64' id='type-id-13'/>
    <pointer-type-def type-id='type-id-11' size-in-bits='64' id='type-id-19'/>
    <pointer-type-def type-id='type-id-19' size-in-bits='64' id='type-id-20'/>
    <type-decl name='void' id='type-id-21'/>
    <function-decl name='exemplar_device_list_new' mangled-name='exemplar_device_list_new' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='exemplar_device_list_new@@EXEMPLAR_0.1'>
      <parameter type-id='type-id-20' name='list'/>
      <return type-id='type-id-2'/>
    </function-decl>
    <function-decl name='exemplar_device_list_free' mangled-name='exemplar_device_list_free' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='exemplar_device_list_free@@EXEMPLAR_0.1'>
      <parameter type-id='type-id-19' name='list'/>
      <return type-id='type-id-21'/>
    </function-decl>
  </abi-instr>
  <abi-instr address-size='64' path='src/base/abi.c' language='LANG_C11'>
    <function-decl name='exemplar_version' mangled-name='exemplar_version' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='exemplar_version@@EXEMPLAR_0.1'>
      <return type-id='type-id-8'/>
    </function-decl>
  </abi-instr>
  <abi-instr address-size='64' path='src/base/error.c' language='LANG_C11'>
    <function-decl name='exemplar_error' mangled-name='exemplar_error' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='exemplar_error@@EXEMPLAR_0.1'>
      <return type-id='type-id-8'/>
    </function-decl>
  </abi-instr>
  <abi-instr address-size='64' path='src/objective/assign.c' language='LANG_C11'>
    <type-decl name='double' size-in-bits='64' id='type-id-22'/>
    <enum-decl name='exemplar_type' naming-typedef-id='type-id-23' id='type-id-24'>
      <underlying-type type-id='type-id-4'/>
      <enumerator name='EXEMPLAR_FP32' value='0'/>
      <enumerator name='EXEMPLAR_FP64' value='1'/>
      <enumerator name='EXEMPLAR_FP16' value='2'/>
      <enumerator name='EXEMPLAR_UINT8' value='3'/>
    </enum-decl>
    <type-decl name='long int' size-in-bits='64' id='type-id-25'/>
    <class-decl name='exemplar_matrix' size-in-bits='384' is-struct='yes' naming-typedef-id='type-id-26' visibility='default' id='type-id-27'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='data' type-id='type-id-28' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='type' type-id='type-id-23' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='128'>
        <var-decl name='rows' type-id='type-id-10' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='192'>
        <var-decl name='columns' type-id='type-id-10' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='256'>
        <var-decl name='row_stride' type-id='type-id-29' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='320'>
        <var-decl name='column_stride' type-id='type-id-29' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='exemplar_sets' size-in-bits='256' is-struct='yes' naming-typedef-id='type-id-30' visibility='default' id='type-id-31'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='count' type-id='type-id-10' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='offsets' type-id='type-id-32' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='128'>
        <var-decl name='rows' type-id='type-id-32' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='192'>
        <var-decl name='vectors' type-id='type-id-33' visibility='default'/>
      </data-member>
    </class-decl>
    <typedef-decl name='exemplar_matrix' type-id='type-id-27' id='type-id-26'/>
    <typedef-decl name='exemplar_problem' type-id='type-id-34' id='type-id-35'/>
    <typedef-decl name='exemplar_sets' type-id='type-id-31' id='type-id-30'/>
    <typedef-decl name='exemplar_type' type-id='type-id-24' id='type-id-23'/>
    <typedef-decl name='ptrdiff_t' type-id='type-id-25' id='type-id-29'/>
    <qualified-type-def type-id='type-id-26' const='yes' id='type-id-36'/>
    <pointer-type-def type-id='type-id-36' size-in-bits='64' id='type-id-33'/>
    <qualified-type-def type-id='type-id-30' const='yes' id='type-id-37'/>
    <pointer-type-def type-id='type-id-37' size-in-bits='64' id='type-id-38'/>
    <qualified-type-def type-id='type-id-10' const='yes' id='type-id-39'/>
    <pointer-type-def type-id='type-id-39' size-in-bits='64' id='type-id-32'/>
    <pointer-type-def type-id='type-id-22' size-in-bits='64' id='type-id-40'/>
    <pointer-type-def type-id='type-id-35' size-in-bits='64' id='type-id-41'/>
    <pointer-type-def type-id='type-id-10' size-in-bits='64' id='type-id-42'/>
    <pointer-type-def type-id='type-id-21' size-in-bits='64' id='type-id-28'/>
    <function-decl name='exemplar_assign' mangled-name='exemplar_assign' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='exemplar_assign@@EXEMPLAR_0.1'>
      <parameter type-id='type-id-41' name='problem'/>
      <parameter type-id='type-id-38' name='exemplars'/>
      <parameter type-id='type-id-42' name='labels'/>
      <parameter type-id='type-id-40' name='distances'/>
      <parameter type-id='type-id-40' name='loss'/>
      <return type-id='type-id-2'/>
    </function-decl>
    <class-decl name='exemplar_problem' is-struct='yes' visibility='default' is-declaration-only='yes' id='type-id-34'/>
  </abi-instr>
  <abi-instr address-size='64' path='src/objective/backends.c' language='LANG_C11'>
    <function-decl name='exemplar_problem_set_memory_limit' mangled-name='exemplar_problem_set_memory_limit' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='exemplar_problem_set_memory_limit@@EXEMPLAR_0.1'>
      <parameter type-id='type-id-41' name='problem'/>
      <parameter type-id='type-id-10' name='bytes'/>
      <return type-id='type-id-2'/>
    </function-decl>
  </abi-instr>
  <abi-instr address-size='64' path='src/objective/evaluate.c' language='LANG_C11'>
    <function-decl name='exemplar_evaluate' mangled-name='exemplar_evaluate' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='exemplar_evaluate@@EXEMPLAR_0.1'>
      <parameter type-id='type-id-41' name='problem'/>
      <parameter type-id='type-id-38' name='sets'/>
      <parameter type-id='type-id-40' name='values'/>
      <parameter type-id='type-id-40' name='losses'/>
      <return type-id='type-id-2'/>
    </function-decl>
  </abi-instr>
  <abi-instr address-size='64' path='src/objective/new_problem.c' language='LANG_C11'>
    <enum-decl name='exemplar_e0' naming-typedef-id='type-id-43' id='type-id-44'>
      <underlying-type type-id='type-id-4'/>
      <enumerator name='EXEMPLAR_E0_DEFAULT' value='0'/>
      <enumerator name='EXEMPLAR_E0_ORIGIN' value='1'/>
      <enumerator name='EXEMPLAR_E0_MEAN' value='2'/>
      <enumerator name='EXEMPLAR_E0_NONE' value='3'/>
      <enumerator name='EXEMPLAR_E0_VECTOR' value='4'/>
    </enum-decl>
    <enum-decl name='exemplar_kernel' naming-typedef-id='type-id-45' id='type-id-46'>
      <underlying-type type-id='type-id-4'/>
      <enumerator name='EXEMPLAR_KERNEL_TILED' value='0'/>
      <enumerator name='EXEMPLAR_KERNEL_CELL' value='1'/>
    </enum-decl>
    <enum-decl name='exemplar_metric' naming-typedef-id='type-id-47' id='type-id-48'>
      <underlying-type type-id='type-id-4'/>
      <enumerator name='EXEMPLAR_METRIC_SQEUCLIDEAN' value='0'/>
      <enumerator name='EXEMPLAR_METRIC_EUCLIDEAN' value='1'/>
      <enumerator name='EXEMPLAR_METRIC_MANHATTAN' value='2'/>
      <enumerator name='EXEMPLAR_METRIC_COSINE' value='3'/>
      <enumerator name='EXEMPLAR_METRIC_RBF' value='4'/>
      <enumerator name='EXEMPLAR_METRIC_POLYNOMIAL' value='5'/>
      <enumerator name='EXEMPLAR_METRIC_PRECOMPUTED' value='6'/>
      <enumerator name='EXEMPLAR_METRIC_CUSTOM' value='7'/>
      <enumerator name='EXEMPLAR_METRIC_CORRELATION' value='8'/>
      <enumerator name='EXEMPLAR_METRIC_HAVERSINE' value='9'/>
      <enumerator name='EXEMPLAR_METRIC_JACCARD' value='10'/>
      <enumerator name='EXEMPLAR_METRIC_HAMMING' value='11'/>
      <enumerator name='EXEMPLAR_METRIC_GOWER' value='12'/>
    </enum-decl>
    <class-decl name='exemplar_options' size-in-bits='1472' is-struct='yes' naming-typedef-id='type-id-49' visibility='default' id='type-id-50'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='size' type-id='type-id-10' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='device' type-id='type-id-8' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='128'>
        <var-decl name='precision' type-id='type-id-23' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='160'>
        <var-decl name='threads' type-id='type-id-9' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='192'>
        <var-decl name='memory_limit' type-id='type-id-10' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='256'>
        <var-decl name='kernel' type-id='type-id-45' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='288'>
        <var-decl name='e0' type-id='type-id-43' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='320'>
        <var-decl name='e0_vector' type-id='type-id-33' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='384'>
        <var-decl name='weights' type-id='type-id-51' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='448'>
        <var-decl name='progress' type-id='type-id-52' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='512'>
        <var-decl name='progress_context' type-id='type-id-28' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='576'>
        <var-decl name='metric' type-id='type-id-47' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='608'>
        <var-decl name='degree' type-id='type-id-9' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='640'>
        <var-decl name='gamma' type-id='type-id-22' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='704'>
        <var-decl name='coef0' type-id='type-id-51' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='768'>
        <var-decl name='source' type-id='type-id-8' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='832'>
        <var-decl name='dissimilarity' type-id='type-id-53' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='896'>
        <var-decl name='dissimilarity_context' type-id='type-id-28' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='960'>
        <var-decl name='progress_interval' type-id='type-id-22' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='1024'>
        <var-decl name='lend_ground' type-id='type-id-5' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='1088'>
        <var-decl name='note' type-id='type-id-54' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='1152'>
        <var-decl name='note_context' type-id='type-id-28' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='1216'>
        <var-decl name='packed' type-id='type-id-5' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='1280'>
        <var-decl name='categories' type-id='type-id-32' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='1344'>
        <var-decl name='category_count' type-id='type-id-10' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='1408'>
        <var-decl name='ranges' type-id='type-id-51' visibility='default'/>
      </data-member>
    </class-decl>
    <typedef-decl name='exemplar_dissimilarity' type-id='type-id-55' id='type-id-53'/>
    <typedef-decl name='exemplar_e0' type-id='type-id-44' id='type-id-43'/>
    <typedef-decl name='exemplar_kernel' type-id='type-id-46' id='type-id-45'/>
    <typedef-decl name='exemplar_metric' type-id='type-id-48' id='type-id-47'/>
    <typedef-decl name='exemplar_note' type-id='type-id-56' id='type-id-54'/>
    <typedef-decl name='exemplar_options' type-id='type-id-50' id='type-id-49'/>
    <typedef-decl name='exemplar_progress' type-id='type-id-57' id='type-id-52'/>
    <typedef-decl name='exm_link' type-id='type-id-58' id='type-id-59'/>
    <qualified-type-def type-id='type-id-22' const='yes' id='type-id-60'/>
    <pointer-type-def type-id='type-id-60' size-in-bits='64' id='type-id-51'/>
    <qualified-type-def type-id='type-id-49' const='yes' id='type-id-61'/>
    <pointer-type-def type-id='type-id-61' size-in-bits='64' id='type-id-62'/>
    <qualified-type-def type-id='type-id-59' const='yes' id='type-id-63'/>
    <pointer-type-def type-id='type-id-63' size-in-bits='64' id='type-id-64'/>
    <pointer-type-def type-id='type-id-65' size-in-bits='64' id='type-id-55'/>
    <pointer-type-def type-id='type-id-41' size-in-bits='64' id='type-id-66'/>
    <pointer-type-def type-id='type-id-67' size-in-bits='64' id='type-id-57'/>
    <pointer-type-def type-id='type-id-68' size-in-bits='64' id='type-id-56'/>
    <class-decl name='exm_link' is-struct='yes' naming-typedef-id='type-id-59' visibility='default' is-declaration-only='yes' id='type-id-58'/>
    <function-decl name='exemplar_private_share' mangled-name='exemplar_private_share' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='exemplar_private_share@@EXEMPLAR_PRIVATE'>
      <parameter type-id='type-id-66' name='problem'/>
      <parameter type-id='type-id-33' name='rows'/>
      <parameter type-id='type-id-62' name='options'/>
      <parameter type-id='type-id-64' name='link'/>
      <return type-id='type-id-2'/>
    </function-decl>
    <function-decl name='exemplar_problem_new' mangled-name='exemplar_problem_new' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='exemplar_problem_new@@EXEMPLAR_0.1'>
      <parameter type-id='type-id-66' name='problem'/>
      <parameter type-id='type-id-33' name='ground'/>
      <parameter type-id='type-id-62' name='options'/>
      <return type-id='type-id-2'/>
    </function-decl>
    <function-type size-in-bits='64' id='type-id-65'>
      <parameter type-id='type-id-28'/>
      <parameter type-id='type-id-51'/>
      <parameter type-id='type-id-51'/>
      <parameter type-id='type-id-10'/>
      <return type-id='type-id-22'/>
    </function-type>
    <function-type size-in-bits='64' id='type-id-67'>
      <parameter type-id='type-id-28'/>
      <parameter type-id='type-id-22'/>
      <return type-id='type-id-5'/>
    </function-type>
    <function-type size-in-bits='64' id='type-id-68'>
      <parameter type-id='type-id-28'/>
      <parameter type-id='type-id-8'/>
      <return type-id='type-id-21'/>
    </function-type>
  </abi-instr>
  <abi-instr address-size='64' path='src/objective/problem.c' language='LANG_C11'>
    <class-decl name='exemplar_info' size-in-bits='768' is-struct='yes' naming-typedef-id='type-id-69' visibility='default' id='type-id-70'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='rows' type-id='type-id-10' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='columns' type-id='type-id-10' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='128'>
        <var-decl name='device' type-id='type-id-8' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='192'>
        <var-decl name='device_name' type-id='type-id-8' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='256'>
        <var-decl name='kernel' type-id='type-id-8' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='320'>
        <var-decl name='note' type-id='type-id-8' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='384'>
        <var-decl name='chunks' type-id='type-id-10' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='448'>
        <var-decl name='direct_sets' type-id='type-id-10' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='512'>
        <var-decl name='host_sets' type-id='type-id-10' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='576'>
        <var-decl name='profile' type-id='type-id-71' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='640'>
        <var-decl name='loss' type-id='type-id-22' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='704'>
        <var-decl name='loss_bound' type-id='type-id-22' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='exemplar_profile' size-in-bits='448' is-struct='yes' naming-typedef-id='type-id-72' visibility='default' id='type-id-73'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='host_seconds' type-id='type-id-22' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='wait_seconds' type-id='type-id-22' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='128'>
        <var-decl name='kernel_seconds' type-id='type-id-22' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='192'>
        <var-decl name='bytes_sent' type-id='type-id-74' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='256'>
        <var-decl name='bytes_read' type-id='type-id-74' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='320'>
        <var-decl name='send_waits' type-id='type-id-74' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='384'>
        <var-decl name='read_waits' type-id='type-id-74' visibility='default'/>
      </data-member>
    </class-decl>
    <typedef-decl name='__uint64_t' type-id='type-id-14' id='type-id-75'/>
    <typedef-decl name='exemplar_info' type-id='type-id-70' id='type-id-69'/>
    <typedef-decl name='exemplar_profile' type-id='type-id-73' id='type-id-72'/>
    <typedef-decl name='uint64_t' type-id='type-id-75' id='type-id-74'/>
    <qualified-type-def type-id='type-id-69' const='yes' id='type-id-76'/>
    <pointer-type-def type-id='type-id-76' size-in-bits='64' id='type-id-77'/>
    <qualified-type-def type-id='type-id-35' const='yes' id='type-id-78'/>
    <pointer-type-def type-id='type-id-78' size-in-bits='64' id='type-id-79'/>
    <qualified-type-def type-id='type-id-72' const='yes' id='type-id-80'/>
    <pointer-type-def type-id='type-id-80' size-in-bits='64' id='type-id-71'/>
    <function-decl name='exemplar_problem_free' mangled-name='exemplar_problem_free' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='exemplar_problem_free@@EXEMPLAR_0.1'>
      <parameter type-id='type-id-41' name='problem'/>
      <return type-id='type-id-21'/>
    </function-decl>
    <function-decl name='exemplar_problem_info' mangled-name='exemplar_problem_info' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='exemplar_problem_info@@EXEMPLAR_0.1'>
      <parameter type-id='type-id-79' name='problem'/>
      <return type-id='type-id-77'/>
    </function-decl>
  </abi-instr>
  <abi-instr address-size='64' path='src/objective/solution.c' language='LANG_C11'>
    <enum-decl name='exemplar_stopped' naming-typedef-id='type-id-81' id='type-id-82'>
      <underlying-type type-id='type-id-4'/>
      <enumerator name='EXEMPLAR_STOPPED_STALLED' value='0'/>
      <enumerator name='EXEMPLAR_STOPPED_GAP' value='1'/>
      <enumerator name='EXEMPLAR_STOPPED_TIME' value='2'/>
      <enumerator name='EXEMPLAR_STOPPED_CANCELLED' value='3'/>
    </enum-decl>
    <class-decl name='exemplar_choice' size-in-bits='192' is-struct='yes' naming-typedef-id='type-id-83' visibility='default' id='type-id-84'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='k' type-id='type-id-10' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='loss' type-id='type-id-22' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='128'>
        <var-decl name='silhouette' type-id='type-id-22' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='exemplar_result' size-in-bits='2048' is-struct='yes' naming-typedef-id='type-id-85' visibility='default' id='type-id-86'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='count' type-id='type-id-10' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='rows' type-id='type-id-32' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='128'>
        <var-decl name='value' type-id='type-id-22' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='192'>
        <var-decl name='loss' type-id='type-id-22' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='256'>
        <var-decl name='gains' type-id='type-id-51' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='320'>
        <var-decl name='sizes' type-id='type-id-51' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='384'>
        <var-decl name='labels' type-id='type-id-32' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='448'>
        <var-decl name='losses' type-id='type-id-51' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='512'>
        <var-decl name='loss_bound' type-id='type-id-22' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='576'>
        <var-decl name='swaps' type-id='type-id-10' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='640'>
        <var-decl name='vectors' type-id='type-id-26' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='1024'>
        <var-decl name='e0' type-id='type-id-26' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='1408'>
        <var-decl name='estimated' type-id='type-id-5' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='1472'>
        <var-decl name='unserved' type-id='type-id-10' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='1536'>
        <var-decl name='labels_exact' type-id='type-id-5' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='1568'>
        <var-decl name='stopped' type-id='type-id-81' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='1600'>
        <var-decl name='gap' type-id='type-id-22' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='1664'>
        <var-decl name='cost' type-id='type-id-22' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='1728'>
        <var-decl name='radius' type-id='type-id-22' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='1792'>
        <var-decl name='radius_bound' type-id='type-id-22' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='1856'>
        <var-decl name='choices' type-id='type-id-87' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='1920'>
        <var-decl name='choice_count' type-id='type-id-10' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='1984'>
        <var-decl name='rounds' type-id='type-id-10' visibility='default'/>
      </data-member>
    </class-decl>
    <typedef-decl name='exemplar_choice' type-id='type-id-84' id='type-id-83'/>
    <typedef-decl name='exemplar_result' type-id='type-id-86' id='type-id-85'/>
    <typedef-decl name='exemplar_stopped' type-id='type-id-82' id='type-id-81'/>
    <qualified-type-def type-id='type-id-83' const='yes' id='type-id-88'/>
    <pointer-type-def type-id='type-id-88' size-in-bits='64' id='type-id-87'/>
    <pointer-type-def type-id='type-id-85' size-in-bits='64' id='type-id-89'/>
    <function-decl name='exemplar_result_free' mangled-name='exemplar_result_free' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='exemplar_result_free@@EXEMPLAR_0.1'>
      <parameter type-id='type-id-89' name='result'/>
      <return type-id='type-id-21'/>
    </function-decl>
  </abi-instr>
  <abi-instr address-size='64' path='src/objective/summary.c' language='LANG_C11'>
    <typedef-decl name='exemplar_summary' type-id='type-id-90' id='type-id-91'/>
    <pointer-type-def type-id='type-id-91' size-in-bits='64' id='type-id-92'/>
    <pointer-type-def type-id='type-id-92' size-in-bits='64' id='type-id-93'/>
    <class-decl name='exemplar_summary' is-struct='yes' visibility='default' is-declaration-only='yes' id='type-id-90'/>
    <function-decl name='exemplar_summary_new' mangled-name='exemplar_summary_new' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='exemplar_summary_new@@EXEMPLAR_0.1'>
      <parameter type-id='type-id-93' name='summary'/>
      <parameter type-id='type-id-41' name='problem'/>
      <return type-id='type-id-2'/>
    </function-decl>
    <function-decl name='exemplar_summary_add' mangled-name='exemplar_summary_add' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='exemplar_summary_add@@EXEMPLAR_0.1'>
      <parameter type-id='type-id-92' name='summary'/>
      <parameter type-id='type-id-38' name='members'/>
      <return type-id='type-id-2'/>
    </function-decl>
    <function-decl name='exemplar_summary_gains' mangled-name='exemplar_summary_gains' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='exemplar_summary_gains@@EXEMPLAR_0.1'>
      <parameter type-id='type-id-92' name='summary'/>
      <parameter type-id='type-id-38' name='candidates'/>
      <parameter type-id='type-id-40' name='gains'/>
      <return type-id='type-id-2'/>
    </function-decl>
    <function-decl name='exemplar_summary_free' mangled-name='exemplar_summary_free' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='exemplar_summary_free@@EXEMPLAR_0.1'>
      <parameter type-id='type-id-92' name='summary'/>
      <return type-id='type-id-21'/>
    </function-decl>
  </abi-instr>
  <abi-instr address-size='64' path='src/optimize/graph/given.c' language='LANG_C11'>
    <enum-decl name='exemplar_objective' naming-typedef-id='type-id-94' id='type-id-95'>
      <underlying-type type-id='type-id-4'/>
      <enumerator name='EXEMPLAR_OBJECTIVE_MEAN' value='0'/>
      <enumerator name='EXEMPLAR_OBJECTIVE_MAX' value='1'/>
    </enum-decl>
    <enum-decl name='exemplar_optimizer' naming-typedef-id='type-id-96' id='type-id-97'>
      <underlying-type type-id='type-id-4'/>
      <enumerator name='EXEMPLAR_OPTIMIZER_LAZY' value='0'/>
      <enumerator name='EXEMPLAR_OPTIMIZER_GREEDY' value='1'/>
      <enumerator name='EXEMPLAR_OPTIMIZER_STOCHASTIC' value='2'/>
      <enumerator name='EXEMPLAR_OPTIMIZER_GRAPH' value='3'/>
    </enum-decl>
    <enum-decl name='exemplar_quota' naming-typedef-id='type-id-98' id='type-id-99'>
      <underlying-type type-id='type-id-4'/>
      <enumerator name='EXEMPLAR_QUOTA_SHARE' value='0'/>
      <enumerator name='EXEMPLAR_QUOTA_EQUAL' value='1'/>
    </enum-decl>
    <class-decl name='exemplar_graph' size-in-bits='320' is-struct='yes' naming-typedef-id='type-id-100' visibility='default' id='type-id-101'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='rows' type-id='type-id-10' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='columns' type-id='type-id-10' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='128'>
        <var-decl name='offsets' type-id='type-id-32' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='192'>
        <var-decl name='neighbours' type-id='type-id-32' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='256'>
        <var-decl name='distances' type-id='type-id-51' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='exemplar_select_options' size-in-bits='1408' is-struct='yes' naming-typedef-id='type-id-102' visibility='default' id='type-id-103'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='size' type-id='type-id-10' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='k' type-id='type-id-10' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='128'>
        <var-decl name='optimizer' type-id='type-id-96' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='160'>
        <var-decl name='refine' type-id='type-id-5' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='192'>
        <var-decl name='certify' type-id='type-id-5' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='224'>
        <var-decl name='passes' type-id='type-id-9' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='256'>
        <var-decl name='sample' type-id='type-id-10' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='320'>
        <var-decl name='epsilon' type-id='type-id-22' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='384'>
        <var-decl name='seed' type-id='type-id-74' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='448'>
        <var-decl name='initial' type-id='type-id-32' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='512'>
        <var-decl name='initial_count' type-id='type-id-10' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='576'>
        <var-decl name='candidates' type-id='type-id-32' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='640'>
        <var-decl name='candidate_count' type-id='type-id-10' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='704'>
        <var-decl name='neighbours' type-id='type-id-10' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='768'>
        <var-decl name='gap' type-id='type-id-22' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='832'>
        <var-decl name='time_limit' type-id='type-id-22' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='896'>
        <var-decl name='groups' type-id='type-id-32' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='960'>
        <var-decl name='quota' type-id='type-id-98' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='992'>
        <var-decl name='objective' type-id='type-id-94' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='1024'>
        <var-decl name='costs' type-id='type-id-51' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='1088'>
        <var-decl name='budget' type-id='type-id-22' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='1152'>
        <var-decl name='last_k' type-id='type-id-10' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='1216'>
        <var-decl name='start' type-id='type-id-32' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='1280'>
        <var-decl name='start_count' type-id='type-id-10' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='1344'>
        <var-decl name='rounds' type-id='type-id-10' visibility='default'/>
      </data-member>
    </class-decl>
    <typedef-decl name='exemplar_graph' type-id='type-id-101' id='type-id-100'/>
    <typedef-decl name='exemplar_objective' type-id='type-id-95' id='type-id-94'/>
    <typedef-decl name='exemplar_optimizer' type-id='type-id-97' id='type-id-96'/>
    <typedef-decl name='exemplar_quota' type-id='type-id-99' id='type-id-98'/>
    <typedef-decl name='exemplar_select_options' type-id='type-id-103' id='type-id-102'/>
    <qualified-type-def type-id='type-id-100' const='yes' id='type-id-104'/>
    <pointer-type-def type-id='type-id-104' size-in-bits='64' id='type-id-105'/>
    <qualified-type-def type-id='type-id-102' const='yes' id='type-id-106'/>
    <pointer-type-def type-id='type-id-106' size-in-bits='64' id='type-id-107'/>
    <pointer-type-def type-id='type-id-89' size-in-bits='64' id='type-id-108'/>
    <function-decl name='exemplar_select_on_graph' mangled-name='exemplar_select_on_graph' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='exemplar_select_on_graph@@EXEMPLAR_0.2'>
      <parameter type-id='type-id-105' name='graph'/>
      <parameter type-id='type-id-62' name='options'/>
      <parameter type-id='type-id-107' name='select_options'/>
      <parameter type-id='type-id-108' name='result'/>
      <return type-id='type-id-2'/>
    </function-decl>
  </abi-instr>
  <abi-instr address-size='64' path='src/optimize/select.c' language='LANG_C11'>
    <function-decl name='exemplar_select' mangled-name='exemplar_select' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='exemplar_select@@EXEMPLAR_0.1'>
      <parameter type-id='type-id-41' name='problem'/>
      <parameter type-id='type-id-107' name='options'/>
      <parameter type-id='type-id-108' name='result'/>
      <return type-id='type-id-2'/>
    </function-decl>
  </abi-instr>
  <abi-instr address-size='64' path='src/optimize/stream/stream.c' language='LANG_C11'>
    <enum-decl name='exemplar_stream_optimizer' naming-typedef-id='type-id-109' id='type-id-110'>
      <underlying-type type-id='type-id-4'/>
      <enumerator name='EXEMPLAR_STREAM_BEST' value='0'/>
      <enumerator name='EXEMPLAR_STREAM_SIEVE' value='1'/>
      <enumerator name='EXEMPLAR_STREAM_SIEVE_PLUS' value='2'/>
      <enumerator name='EXEMPLAR_STREAM_THREE_SIEVES' value='3'/>
      <enumerator name='EXEMPLAR_STREAM_SALSA' value='4'/>
    </enum-decl>
    <class-decl name='exemplar_stream_options' size-in-bits='576' is-struct='yes' naming-typedef-id='type-id-111' visibility='default' id='type-id-112'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='size' type-id='type-id-10' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='k' type-id='type-id-10' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='128'>
        <var-decl name='optimizer' type-id='type-id-109' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='160'>
        <var-decl name='refine' type-id='type-id-5' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='192'>
        <var-decl name='sample' type-id='type-id-10' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='256'>
        <var-decl name='epsilon' type-id='type-id-22' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='320'>
        <var-decl name='seed' type-id='type-id-74' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='384'>
        <var-decl name='length' type-id='type-id-10' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='448'>
        <var-decl name='patience' type-id='type-id-10' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='512'>
        <var-decl name='fixed_sample' type-id='type-id-33' visibility='default'/>
      </data-member>
    </class-decl>
    <typedef-decl name='exemplar_stream' type-id='type-id-113' id='type-id-114'/>
    <typedef-decl name='exemplar_stream_optimizer' type-id='type-id-110' id='type-id-109'/>
    <typedef-decl name='exemplar_stream_options' type-id='type-id-112' id='type-id-111'/>
    <qualified-type-def type-id='type-id-114' const='yes' id='type-id-115'/>
    <pointer-type-def type-id='type-id-115' size-in-bits='64' id='type-id-116'/>
    <qualified-type-def type-id='type-id-111' const='yes' id='type-id-117'/>
    <pointer-type-def type-id='type-id-117' size-in-bits='64' id='type-id-118'/>
    <pointer-type-def type-id='type-id-32' size-in-bits='64' id='type-id-119'/>
    <pointer-type-def type-id='type-id-114' size-in-bits='64' id='type-id-120'/>
    <pointer-type-def type-id='type-id-120' size-in-bits='64' id='type-id-121'/>
    <function-decl name='exemplar_stream_new' mangled-name='exemplar_stream_new' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='exemplar_stream_new@@EXEMPLAR_0.1'>
      <parameter type-id='type-id-121' name='stream'/>
      <parameter type-id='type-id-10' name='columns'/>
      <parameter type-id='type-id-62' name='options'/>
      <parameter type-id='type-id-118' name='stream_options'/>
      <return type-id='type-id-2'/>
    </function-decl>
    <function-decl name='exemplar_stream_free' mangled-name='exemplar_stream_free' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='exemplar_stream_free@@EXEMPLAR_0.1'>
      <parameter type-id='type-id-120' name='stream'/>
      <return type-id='type-id-21'/>
    </function-decl>
    <function-decl name='exemplar_stream_info' mangled-name='exemplar_stream_info' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='exemplar_stream_info@@EXEMPLAR_0.1'>
      <parameter type-id='type-id-116' name='stream'/>
      <return type-id='type-id-77'/>
    </function-decl>
    <function-decl name='exemplar_stream_survey' mangled-name='exemplar_stream_survey' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='exemplar_stream_survey@@EXEMPLAR_0.1'>
      <parameter type-id='type-id-120' name='stream'/>
      <parameter type-id='type-id-33' name='rows'/>
      <parameter type-id='type-id-51' name='weights'/>
      <return type-id='type-id-2'/>
    </function-decl>
    <function-decl name='exemplar_stream_push' mangled-name='exemplar_stream_push' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='exemplar_stream_push@@EXEMPLAR_0.1'>
      <parameter type-id='type-id-120' name='stream'/>
      <parameter type-id='type-id-33' name='rows'/>
      <parameter type-id='type-id-51' name='weights'/>
      <return type-id='type-id-2'/>
    </function-decl>
    <function-decl name='exemplar_stream_result' mangled-name='exemplar_stream_result' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='exemplar_stream_result@@EXEMPLAR_0.1'>
      <parameter type-id='type-id-120' name='stream'/>
      <parameter type-id='type-id-108' name='result'/>
      <return type-id='type-id-2'/>
    </function-decl>
    <function-decl name='exemplar_stream_held' mangled-name='exemplar_stream_held' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='exemplar_stream_held@@EXEMPLAR_0.1'>
      <parameter type-id='type-id-120' name='stream'/>
      <parameter type-id='type-id-119' name='positions'/>
      <parameter type-id='type-id-42' name='count'/>
      <return type-id='type-id-2'/>
    </function-decl>
    <class-decl name='exemplar_stream' is-struct='yes' visibility='default' is-declaration-only='yes' id='type-id-113'/>
  </abi-instr>
</abi-corpus>
