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
  <abi-instr address-size='64' path='src/core/abi.c' language='LANG_C11'>
    <type-decl name='char' size-in-bits='8' id='type-id-1'/>
    <qualified-type-def type-id='type-id-1' const='yes' id='type-id-2'/>
    <pointer-type-def type-id='type-id-2' size-in-bits='64' id='type-id-3'/>
    <function-decl name='exemplar_version' mangled-name='exemplar_version' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='exemplar_version@@EXEMPLAR_0.1'>
      <return type-id='type-id-3'/>
    </function-decl>
  </abi-instr>
  <abi-instr address-size='64' path='src/core/assign.c' language='LANG_C11'>
    <type-decl name='double' size-in-bits='64' id='type-id-4'/>
    <enum-decl name='exemplar_status' naming-typedef-id='type-id-5' id='type-id-6'>
      <underlying-type type-id='type-id-7'/>
      <enumerator name='EXEMPLAR_OK' value='0'/>
      <enumerator name='EXEMPLAR_ERROR_ARGUMENT' value='1'/>
      <enumerator name='EXEMPLAR_ERROR_DATA' value='2'/>
      <enumerator name='EXEMPLAR_ERROR_MEMORY' value='3'/>
      <enumerator name='EXEMPLAR_ERROR_DEVICE' value='4'/>
      <enumerator name='EXEMPLAR_ERROR_UNSUPPORTED' value='5'/>
      <enumerator name='EXEMPLAR_ERROR_CANCELLED' value='6'/>
    </enum-decl>
    <enum-decl name='exemplar_type' naming-typedef-id='type-id-8' id='type-id-9'>
      <underlying-type type-id='type-id-7'/>
      <enumerator name='EXEMPLAR_FP32' value='0'/>
      <enumerator name='EXEMPLAR_FP64' value='1'/>
      <enumerator name='EXEMPLAR_FP16' value='2'/>
      <enumerator name='EXEMPLAR_UINT8' value='3'/>
    </enum-decl>
    <type-decl name='long int' size-in-bits='64' id='type-id-10'/>
    <class-decl name='exemplar_matrix' size-in-bits='384' is-struct='yes' naming-typedef-id='type-id-11' visibility='default' id='type-id-12'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='data' type-id='type-id-13' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='type' type-id='type-id-8' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='128'>
        <var-decl name='rows' type-id='type-id-14' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='192'>
        <var-decl name='columns' type-id='type-id-14' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='256'>
        <var-decl name='row_stride' type-id='type-id-15' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='320'>
        <var-decl name='column_stride' type-id='type-id-15' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='exemplar_sets' size-in-bits='256' is-struct='yes' naming-typedef-id='type-id-16' visibility='default' id='type-id-17'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='count' type-id='type-id-14' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='offsets' type-id='type-id-18' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='128'>
        <var-decl name='rows' type-id='type-id-18' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='192'>
        <var-decl name='vectors' type-id='type-id-19' visibility='default'/>
      </data-member>
    </class-decl>
    <typedef-decl name='exemplar_matrix' type-id='type-id-12' id='type-id-11'/>
    <typedef-decl name='exemplar_problem' type-id='type-id-20' id='type-id-21'/>
    <typedef-decl name='exemplar_sets' type-id='type-id-17' id='type-id-16'/>
    <typedef-decl name='exemplar_status' type-id='type-id-6' id='type-id-5'/>
    <typedef-decl name='exemplar_type' type-id='type-id-9' id='type-id-8'/>
    <typedef-decl name='ptrdiff_t' type-id='type-id-10' id='type-id-15'/>
    <typedef-decl name='size_t' type-id='type-id-22' id='type-id-14'/>
    <type-decl name='unnamed-enum-underlying-type-32' is-anonymous='yes' size-in-bits='32' alignment-in-bits='32' id='type-id-7'/>
    <type-decl name='unsigned long int' size-in-bits='64' id='type-id-22'/>
    <qualified-type-def type-id='type-id-11' const='yes' id='type-id-23'/>
    <pointer-type-def type-id='type-id-23' size-in-bits='64' id='type-id-19'/>
    <qualified-type-def type-id='type-id-16' const='yes' id='type-id-24'/>
    <pointer-type-def type-id='type-id-24' size-in-bits='64' id='type-id-25'/>
    <qualified-type-def type-id='type-id-14' const='yes' id='type-id-26'/>
    <pointer-type-def type-id='type-id-26' size-in-bits='64' id='type-id-18'/>
    <pointer-type-def type-id='type-id-4' size-in-bits='64' id='type-id-27'/>
    <pointer-type-def type-id='type-id-21' size-in-bits='64' id='type-id-28'/>
    <pointer-type-def type-id='type-id-14' size-in-bits='64' id='type-id-29'/>
    <pointer-type-def type-id='type-id-30' size-in-bits='64' id='type-id-13'/>
    <type-decl name='void' id='type-id-30'/>
    <function-decl name='exemplar_assign' mangled-name='exemplar_assign' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='exemplar_assign@@EXEMPLAR_0.1'>
      <parameter type-id='type-id-28' name='problem'/>
      <parameter type-id='type-id-25' name='exemplars'/>
      <parameter type-id='type-id-29' name='labels'/>
      <parameter type-id='type-id-27' name='distances'/>
      <parameter type-id='type-id-27' name='loss'/>
      <return type-id='type-id-5'/>
    </function-decl>
    <class-decl name='exemplar_problem' is-struct='yes' visibility='default' is-declaration-only='yes' id='type-id-20'/>
  </abi-instr>
  <abi-instr address-size='64' path='src/core/backends.c' language='LANG_C11'>
    <function-decl name='exemplar_problem_set_memory_limit' mangled-name='exemplar_problem_set_memory_limit' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='exemplar_problem_set_memory_limit@@EXEMPLAR_0.1'>
      <parameter type-id='type-id-28' name='problem'/>
      <parameter type-id='type-id-14' name='bytes'/>
      <return type-id='type-id-5'/>
    </function-decl>
  </abi-instr>
  <abi-instr address-size='64' path='src/core/devices.c' language='LANG_C11'>
    <type-decl name='int' size-in-bits='32' id='type-id-31'/>
    <class-decl name='exemplar_device' size-in-bits='512' is-struct='yes' naming-typedef-id='type-id-32' visibility='default' id='type-id-33'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='id' type-id='type-id-3' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='name' type-id='type-id-3' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='128'>
        <var-decl name='driver' type-id='type-id-3' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='192'>
        <var-decl name='is_gpu' type-id='type-id-31' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='224'>
        <var-decl name='units' type-id='type-id-34' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='256'>
        <var-decl name='precisions' type-id='type-id-34' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='320'>
        <var-decl name='memory' type-id='type-id-14' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='384'>
        <var-decl name='free_memory' type-id='type-id-14' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='448'>
        <var-decl name='free_memory_source' type-id='type-id-3' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='exemplar_device_list' size-in-bits='192' is-struct='yes' naming-typedef-id='type-id-35' visibility='default' id='type-id-36'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='count' type-id='type-id-14' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='devices' type-id='type-id-37' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='128'>
        <var-decl name='note' type-id='type-id-3' visibility='default'/>
      </data-member>
    </class-decl>
    <typedef-decl name='exemplar_device' type-id='type-id-33' id='type-id-32'/>
    <typedef-decl name='exemplar_device_list' type-id='type-id-36' id='type-id-35'/>
    <type-decl name='unsigned int' size-in-bits='32' id='type-id-34'/>
    <qualified-type-def type-id='type-id-32' const='yes' id='type-id-38'/>
    <pointer-type-def type-id='type-id-38' size-in-bits='64' id='type-id-39'/>
    <qualified-type-def type-id='type-id-39' const='yes' id='type-id-40'/>
    <pointer-type-def type-id='type-id-40' size-in-bits='64' id='type-id-37'/>
    <pointer-type-def type-id='type-id-35' size-in-bits='64' id='type-id-41'/>
    <pointer-type-def type-id='type-id-41' size-in-bits='64' id='type-id-42'/>
    <function-decl name='exemplar_device_list_new' mangled-name='exemplar_device_list_new' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='exemplar_device_list_new@@EXEMPLAR_0.1'>
      <parameter type-id='type-id-42' name='list'/>
      <return type-id='type-id-5'/>
    </function-decl>
    <function-decl name='exemplar_device_list_free' mangled-name='exemplar_device_list_free' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='exemplar_device_list_free@@EXEMPLAR_0.1'>
      <parameter type-id='type-id-41' name='list'/>
      <return type-id='type-id-30'/>
    </function-decl>
  </abi-instr>
  <abi-instr address-size='64' path='src/core/error.c' language='LANG_C11'>
    <function-decl name='exemplar_error' mangled-name='exemplar_error' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='exemplar_error@@EXEMPLAR_0.1'>
      <return type-id='type-id-3'/>
    </function-decl>
  </abi-instr>
  <abi-instr address-size='64' path='src/core/evaluate.c' language='LANG_C11'>
    <function-decl name='exemplar_evaluate' mangled-name='exemplar_evaluate' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='exemplar_evaluate@@EXEMPLAR_0.1'>
      <parameter type-id='type-id-28' name='problem'/>
      <parameter type-id='type-id-25' name='sets'/>
      <parameter type-id='type-id-27' name='values'/>
      <parameter type-id='type-id-27' name='losses'/>
      <return type-id='type-id-5'/>
    </function-decl>
  </abi-instr>
  <abi-instr address-size='64' path='src/core/problem.c' language='LANG_C11'>
    <enum-decl name='exemplar_e0' naming-typedef-id='type-id-43' id='type-id-44'>
      <underlying-type type-id='type-id-7'/>
      <enumerator name='EXEMPLAR_E0_DEFAULT' value='0'/>
      <enumerator name='EXEMPLAR_E0_ORIGIN' value='1'/>
      <enumerator name='EXEMPLAR_E0_MEAN' value='2'/>
      <enumerator name='EXEMPLAR_E0_NONE' value='3'/>
      <enumerator name='EXEMPLAR_E0_VECTOR' value='4'/>
    </enum-decl>
    <enum-decl name='exemplar_kernel' naming-typedef-id='type-id-45' id='type-id-46'>
      <underlying-type type-id='type-id-7'/>
      <enumerator name='EXEMPLAR_KERNEL_TILED' value='0'/>
      <enumerator name='EXEMPLAR_KERNEL_CELL' value='1'/>
    </enum-decl>
    <enum-decl name='exemplar_metric' naming-typedef-id='type-id-47' id='type-id-48'>
      <underlying-type type-id='type-id-7'/>
      <enumerator name='EXEMPLAR_METRIC_SQEUCLIDEAN' value='0'/>
      <enumerator name='EXEMPLAR_METRIC_EUCLIDEAN' value='1'/>
      <enumerator name='EXEMPLAR_METRIC_MANHATTAN' value='2'/>
      <enumerator name='EXEMPLAR_METRIC_COSINE' value='3'/>
      <enumerator name='EXEMPLAR_METRIC_RBF' value='4'/>
      <enumerator name='EXEMPLAR_METRIC_POLYNOMIAL' value='5'/>
      <enumerator name='EXEMPLAR_METRIC_PRECOMPUTED' value='6'/>
      <enumerator name='EXEMPLAR_METRIC_CUSTOM' value='7'/>
    </enum-decl>
    <class-decl name='exemplar_info' size-in-bits='576' is-struct='yes' naming-typedef-id='type-id-49' visibility='default' id='type-id-50'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='rows' type-id='type-id-14' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='columns' type-id='type-id-14' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='128'>
        <var-decl name='device' type-id='type-id-3' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='192'>
        <var-decl name='device_name' type-id='type-id-3' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='256'>
        <var-decl name='kernel' type-id='type-id-3' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='320'>
        <var-decl name='note' type-id='type-id-3' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='384'>
        <var-decl name='chunks' type-id='type-id-14' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='448'>
        <var-decl name='direct_sets' type-id='type-id-14' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='512'>
        <var-decl name='host_sets' type-id='type-id-14' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='exemplar_options' size-in-bits='1024' is-struct='yes' naming-typedef-id='type-id-51' visibility='default' id='type-id-52'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='size' type-id='type-id-14' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='device' type-id='type-id-3' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='128'>
        <var-decl name='precision' type-id='type-id-8' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='160'>
        <var-decl name='threads' type-id='type-id-34' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='192'>
        <var-decl name='memory_limit' type-id='type-id-14' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='256'>
        <var-decl name='kernel' type-id='type-id-45' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='288'>
        <var-decl name='e0' type-id='type-id-43' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='320'>
        <var-decl name='e0_vector' type-id='type-id-19' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='384'>
        <var-decl name='weights' type-id='type-id-53' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='448'>
        <var-decl name='progress' type-id='type-id-54' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='512'>
        <var-decl name='progress_context' type-id='type-id-13' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='576'>
        <var-decl name='metric' type-id='type-id-47' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='608'>
        <var-decl name='degree' type-id='type-id-34' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='640'>
        <var-decl name='gamma' type-id='type-id-4' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='704'>
        <var-decl name='coef0' type-id='type-id-53' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='768'>
        <var-decl name='source' type-id='type-id-3' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='832'>
        <var-decl name='dissimilarity' type-id='type-id-55' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='896'>
        <var-decl name='dissimilarity_context' type-id='type-id-13' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='960'>
        <var-decl name='progress_interval' type-id='type-id-4' visibility='default'/>
      </data-member>
    </class-decl>
    <typedef-decl name='exemplar_dissimilarity' type-id='type-id-56' id='type-id-55'/>
    <typedef-decl name='exemplar_e0' type-id='type-id-44' id='type-id-43'/>
    <typedef-decl name='exemplar_info' type-id='type-id-50' id='type-id-49'/>
    <typedef-decl name='exemplar_kernel' type-id='type-id-46' id='type-id-45'/>
    <typedef-decl name='exemplar_metric' type-id='type-id-48' id='type-id-47'/>
    <typedef-decl name='exemplar_options' type-id='type-id-52' id='type-id-51'/>
    <typedef-decl name='exemplar_progress' type-id='type-id-57' id='type-id-54'/>
    <typedef-decl name='exm_link' type-id='type-id-58' id='type-id-59'/>
    <qualified-type-def type-id='type-id-4' const='yes' id='type-id-60'/>
    <pointer-type-def type-id='type-id-60' size-in-bits='64' id='type-id-53'/>
    <qualified-type-def type-id='type-id-49' const='yes' id='type-id-61'/>
    <pointer-type-def type-id='type-id-61' size-in-bits='64' id='type-id-62'/>
    <qualified-type-def type-id='type-id-51' const='yes' id='type-id-63'/>
    <pointer-type-def type-id='type-id-63' size-in-bits='64' id='type-id-64'/>
    <qualified-type-def type-id='type-id-21' const='yes' id='type-id-65'/>
    <pointer-type-def type-id='type-id-65' size-in-bits='64' id='type-id-66'/>
    <qualified-type-def type-id='type-id-59' const='yes' id='type-id-67'/>
    <pointer-type-def type-id='type-id-67' size-in-bits='64' id='type-id-68'/>
    <pointer-type-def type-id='type-id-69' size-in-bits='64' id='type-id-56'/>
    <pointer-type-def type-id='type-id-28' size-in-bits='64' id='type-id-70'/>
    <pointer-type-def type-id='type-id-71' size-in-bits='64' id='type-id-57'/>
    <function-decl name='exemplar_private_share' mangled-name='exemplar_private_share' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='exemplar_private_share@@EXEMPLAR_PRIVATE'>
      <parameter type-id='type-id-70' name='problem'/>
      <parameter type-id='type-id-19' name='rows'/>
      <parameter type-id='type-id-64' name='options'/>
      <parameter type-id='type-id-68' name='link'/>
      <return type-id='type-id-5'/>
    </function-decl>
    <function-decl name='exemplar_problem_new' mangled-name='exemplar_problem_new' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='exemplar_problem_new@@EXEMPLAR_0.1'>
      <parameter type-id='type-id-70' name='problem'/>
      <parameter type-id='type-id-19' name='ground'/>
      <parameter type-id='type-id-64' name='options'/>
      <return type-id='type-id-5'/>
    </function-decl>
    <function-decl name='exemplar_problem_free' mangled-name='exemplar_problem_free' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='exemplar_problem_free@@EXEMPLAR_0.1'>
      <parameter type-id='type-id-28' name='problem'/>
      <return type-id='type-id-30'/>
    </function-decl>
    <function-decl name='exemplar_problem_info' mangled-name='exemplar_problem_info' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='exemplar_problem_info@@EXEMPLAR_0.1'>
      <parameter type-id='type-id-66' name='problem'/>
      <return type-id='type-id-62'/>
    </function-decl>
    <class-decl name='exm_link' is-struct='yes' naming-typedef-id='type-id-59' visibility='default' is-declaration-only='yes' id='type-id-58'/>
    <function-type size-in-bits='64' id='type-id-69'>
      <parameter type-id='type-id-13'/>
      <parameter type-id='type-id-53'/>
      <parameter type-id='type-id-53'/>
      <parameter type-id='type-id-14'/>
      <return type-id='type-id-4'/>
    </function-type>
    <function-type size-in-bits='64' id='type-id-71'>
      <parameter type-id='type-id-13'/>
      <parameter type-id='type-id-4'/>
      <return type-id='type-id-31'/>
    </function-type>
  </abi-instr>
  <abi-instr address-size='64' path='src/core/summary.c' language='LANG_C11'>
    <typedef-decl name='exemplar_summary' type-id='type-id-72' id='type-id-73'/>
    <pointer-type-def type-id='type-id-73' size-in-bits='64' id='type-id-74'/>
    <pointer-type-def type-id='type-id-74' size-in-bits='64' id='type-id-75'/>
    <class-decl name='exemplar_summary' is-struct='yes' visibility='default' is-declaration-only='yes' id='type-id-72'/>
    <function-decl name='exemplar_summary_new' mangled-name='exemplar_summary_new' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='exemplar_summary_new@@EXEMPLAR_0.1'>
      <parameter type-id='type-id-75' name='summary'/>
      <parameter type-id='type-id-28' name='problem'/>
      <return type-id='type-id-5'/>
    </function-decl>
    <function-decl name='exemplar_summary_add' mangled-name='exemplar_summary_add' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='exemplar_summary_add@@EXEMPLAR_0.1'>
      <parameter type-id='type-id-74' name='summary'/>
      <parameter type-id='type-id-25' name='members'/>
      <return type-id='type-id-5'/>
    </function-decl>
    <function-decl name='exemplar_summary_gains' mangled-name='exemplar_summary_gains' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='exemplar_summary_gains@@EXEMPLAR_0.1'>
      <parameter type-id='type-id-74' name='summary'/>
      <parameter type-id='type-id-25' name='candidates'/>
      <parameter type-id='type-id-27' name='gains'/>
      <return type-id='type-id-5'/>
    </function-decl>
    <function-decl name='exemplar_summary_free' mangled-name='exemplar_summary_free' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='exemplar_summary_free@@EXEMPLAR_0.1'>
      <parameter type-id='type-id-74' name='summary'/>
      <return type-id='type-id-30'/>
    </function-decl>
  </abi-instr>
  <abi-instr address-size='64' path='src/optimize/select.c' language='LANG_C11'>
    <enum-decl name='exemplar_optimizer' naming-typedef-id='type-id-76' id='type-id-77'>
      <underlying-type type-id='type-id-7'/>
      <enumerator name='EXEMPLAR_OPTIMIZER_LAZY' value='0'/>
      <enumerator name='EXEMPLAR_OPTIMIZER_GREEDY' value='1'/>
      <enumerator name='EXEMPLAR_OPTIMIZER_STOCHASTIC' value='2'/>
    </enum-decl>
    <class-decl name='exemplar_result' size-in-bits='1472' is-struct='yes' naming-typedef-id='type-id-78' visibility='default' id='type-id-79'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='count' type-id='type-id-14' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='rows' type-id='type-id-18' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='128'>
        <var-decl name='value' type-id='type-id-4' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='192'>
        <var-decl name='loss' type-id='type-id-4' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='256'>
        <var-decl name='gains' type-id='type-id-53' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='320'>
        <var-decl name='sizes' type-id='type-id-53' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='384'>
        <var-decl name='labels' type-id='type-id-18' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='448'>
        <var-decl name='losses' type-id='type-id-53' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='512'>
        <var-decl name='loss_bound' type-id='type-id-4' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='576'>
        <var-decl name='swaps' type-id='type-id-14' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='640'>
        <var-decl name='vectors' type-id='type-id-11' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='1024'>
        <var-decl name='e0' type-id='type-id-11' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='1408'>
        <var-decl name='estimated' type-id='type-id-31' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='exemplar_select_options' size-in-bits='704' is-struct='yes' naming-typedef-id='type-id-80' visibility='default' id='type-id-81'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='size' type-id='type-id-14' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='k' type-id='type-id-14' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='128'>
        <var-decl name='optimizer' type-id='type-id-76' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='160'>
        <var-decl name='refine' type-id='type-id-31' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='192'>
        <var-decl name='certify' type-id='type-id-31' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='224'>
        <var-decl name='passes' type-id='type-id-34' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='256'>
        <var-decl name='sample' type-id='type-id-14' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='320'>
        <var-decl name='epsilon' type-id='type-id-4' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='384'>
        <var-decl name='seed' type-id='type-id-82' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='448'>
        <var-decl name='initial' type-id='type-id-18' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='512'>
        <var-decl name='initial_count' type-id='type-id-14' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='576'>
        <var-decl name='candidates' type-id='type-id-18' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='640'>
        <var-decl name='candidate_count' type-id='type-id-14' visibility='default'/>
      </data-member>
    </class-decl>
    <typedef-decl name='__uint64_t' type-id='type-id-22' id='type-id-83'/>
    <typedef-decl name='exemplar_optimizer' type-id='type-id-77' id='type-id-76'/>
    <typedef-decl name='exemplar_result' type-id='type-id-79' id='type-id-78'/>
    <typedef-decl name='exemplar_select_options' type-id='type-id-81' id='type-id-80'/>
    <typedef-decl name='uint64_t' type-id='type-id-83' id='type-id-82'/>
    <qualified-type-def type-id='type-id-80' const='yes' id='type-id-84'/>
    <pointer-type-def type-id='type-id-84' size-in-bits='64' id='type-id-85'/>
    <pointer-type-def type-id='type-id-78' size-in-bits='64' id='type-id-86'/>
    <pointer-type-def type-id='type-id-86' size-in-bits='64' id='type-id-87'/>
    <function-decl name='exemplar_select' mangled-name='exemplar_select' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='exemplar_select@@EXEMPLAR_0.1'>
      <parameter type-id='type-id-28' name='problem'/>
      <parameter type-id='type-id-85' name='options'/>
      <parameter type-id='type-id-87' name='result'/>
      <return type-id='type-id-5'/>
    </function-decl>
  </abi-instr>
  <abi-instr address-size='64' path='src/optimize/solution.c' language='LANG_C11'>
    <function-decl name='exemplar_result_free' mangled-name='exemplar_result_free' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='exemplar_result_free@@EXEMPLAR_0.1'>
      <parameter type-id='type-id-86' name='result'/>
      <return type-id='type-id-30'/>
    </function-decl>
  </abi-instr>
  <abi-instr address-size='64' path='src/optimize/stream/stream.c' language='LANG_C11'>
    <enum-decl name='exemplar_stream_optimizer' naming-typedef-id='type-id-88' id='type-id-89'>
      <underlying-type type-id='type-id-7'/>
      <enumerator name='EXEMPLAR_STREAM_BEST' value='0'/>
      <enumerator name='EXEMPLAR_STREAM_SIEVE' value='1'/>
      <enumerator name='EXEMPLAR_STREAM_SIEVE_PLUS' value='2'/>
      <enumerator name='EXEMPLAR_STREAM_THREE_SIEVES' value='3'/>
      <enumerator name='EXEMPLAR_STREAM_SALSA' value='4'/>
    </enum-decl>
    <class-decl name='exemplar_stream_options' size-in-bits='576' is-struct='yes' naming-typedef-id='type-id-90' visibility='default' id='type-id-91'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='size' type-id='type-id-14' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='k' type-id='type-id-14' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='128'>
        <var-decl name='optimizer' type-id='type-id-88' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='160'>
        <var-decl name='refine' type-id='type-id-31' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='192'>
        <var-decl name='sample' type-id='type-id-14' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='256'>
        <var-decl name='epsilon' type-id='type-id-4' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='320'>
        <var-decl name='seed' type-id='type-id-82' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='384'>
        <var-decl name='length' type-id='type-id-14' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='448'>
        <var-decl name='patience' type-id='type-id-14' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='512'>
        <var-decl name='fixed_sample' type-id='type-id-19' visibility='default'/>
      </data-member>
    </class-decl>
    <typedef-decl name='exemplar_stream' type-id='type-id-92' id='type-id-93'/>
    <typedef-decl name='exemplar_stream_optimizer' type-id='type-id-89' id='type-id-88'/>
    <typedef-decl name='exemplar_stream_options' type-id='type-id-91' id='type-id-90'/>
    <qualified-type-def type-id='type-id-93' const='yes' id='type-id-94'/>
    <pointer-type-def type-id='type-id-94' size-in-bits='64' id='type-id-95'/>
    <qualified-type-def type-id='type-id-90' const='yes' id='type-id-96'/>
    <pointer-type-def type-id='type-id-96' size-in-bits='64' id='type-id-97'/>
    <pointer-type-def type-id='type-id-18' size-in-bits='64' id='type-id-98'/>
    <pointer-type-def type-id='type-id-93' size-in-bits='64' id='type-id-99'/>
    <pointer-type-def type-id='type-id-99' size-in-bits='64' id='type-id-100'/>
    <function-decl name='exemplar_stream_new' mangled-name='exemplar_stream_new' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='exemplar_stream_new@@EXEMPLAR_0.1'>
      <parameter type-id='type-id-100' name='stream'/>
      <parameter type-id='type-id-14' name='columns'/>
      <parameter type-id='type-id-64' name='options'/>
      <parameter type-id='type-id-97' name='stream_options'/>
      <return type-id='type-id-5'/>
    </function-decl>
    <function-decl name='exemplar_stream_free' mangled-name='exemplar_stream_free' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='exemplar_stream_free@@EXEMPLAR_0.1'>
      <parameter type-id='type-id-99' name='stream'/>
      <return type-id='type-id-30'/>
    </function-decl>
    <function-decl name='exemplar_stream_info' mangled-name='exemplar_stream_info' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='exemplar_stream_info@@EXEMPLAR_0.1'>
      <parameter type-id='type-id-95' name='stream'/>
      <return type-id='type-id-62'/>
    </function-decl>
    <function-decl name='exemplar_stream_survey' mangled-name='exemplar_stream_survey' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='exemplar_stream_survey@@EXEMPLAR_0.1'>
      <parameter type-id='type-id-99' name='stream'/>
      <parameter type-id='type-id-19' name='rows'/>
      <parameter type-id='type-id-53' name='weights'/>
      <return type-id='type-id-5'/>
    </function-decl>
    <function-decl name='exemplar_stream_push' mangled-name='exemplar_stream_push' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='exemplar_stream_push@@EXEMPLAR_0.1'>
      <parameter type-id='type-id-99' name='stream'/>
      <parameter type-id='type-id-19' name='rows'/>
      <parameter type-id='type-id-53' name='weights'/>
      <return type-id='type-id-5'/>
    </function-decl>
    <function-decl name='exemplar_stream_result' mangled-name='exemplar_stream_result' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='exemplar_stream_result@@EXEMPLAR_0.1'>
      <parameter type-id='type-id-99' name='stream'/>
      <parameter type-id='type-id-87' name='result'/>
      <return type-id='type-id-5'/>
    </function-decl>
    <function-decl name='exemplar_stream_held' mangled-name='exemplar_stream_held' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='exemplar_stream_held@@EXEMPLAR_0.1'>
      <parameter type-id='type-id-99' name='stream'/>
      <parameter type-id='type-id-98' name='positions'/>
      <parameter type-id='type-id-29' name='count'/>
      <return type-id='type-id-5'/>
    </function-decl>
    <class-decl name='exemplar_stream' is-struct='yes' visibility='default' is-declaration-only='yes' id='type-id-92'/>
  </abi-instr>
</abi-corpus>
