"""Makes machine code only where a call from outside enters it.

numba would optimise every function twice over, wrap it for Python and turn it into machine code,
and then do all that again in each of its callers. Here a kernel stays intermediate code until
it is linked into an entry: a method, or a kernel that Python calls.
"""

from types import CodeType, SimpleNamespace
from typing import Any

import llvmlite.binding as llvm
import numba
from numba.core import codegen, compiler, typed_passes, untyped_passes

# Before 0.62, numba has another kind of pass manager.
NEW_PASSES = numba.version_info.short >= (0, 62)
STACK_WORDS = 1 << 14
# They serve closures, lists and expressions of whole arrays.
PASSES_FOR_ALLOCATION = (untyped_passes.InlineClosureLikes, typed_passes.NopythonRewrites)


class CalleeLibrary(codegen.JITCodeLibrary):
    @property
    def is_mutually_recursive(self) -> bool:
        """Such functions find each other by address, and so need machine code of their own."""
        return any("unresolved$" in value.name for value in self._final_module.global_variables)

    @property
    def codegen(self) -> Any:
        if self._finalized and not self.is_mutually_recursive:
            return SimpleNamespace(set_env=lambda name, environment: None)
        return self._codegen

    def _optimize_functions(self, module: Any) -> None:
        """Just enough to shrink the code that its callers must each optimise."""
        module.data_layout = self._codegen._data_layout
        if NEW_PASSES:
            passes = llvm.create_new_module_pass_manager()
            passes.add_sroa_pass()
            passes.add_simplify_cfg_pass()
            passes.add_instruction_combine_pass()
            passes.run(module, self._codegen._pass_builder())

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        if self.is_mutually_recursive:
            super()._finalize_final_module()
        self._finalize_dynamic_globals()
        self._finalized = True

    def serialize_using_object_code(self) -> Any:
        return self.name, "callee", self._final_module.as_bitcode()


class EntryLibrary(codegen.JITCodeLibrary):
    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def _optimize_final_module(self) -> None:
        module = self._final_module
        # Pruning the counts of references takes numba's two rounds.
        if not NEW_PASSES or any(function.name == "NRT_decref" for function in module.functions):
            return super()._optimize_final_module()
        for function in module.functions:
            if function.linkage == llvm.Linkage.linkonce_odr:
                # LLVM may now drop its arguments. Under its old name, the loader would let it stand
                # in for the unchanged copy of a library that is loaded later.
                function.linkage, function.name = "internal", f"{function.name}.internal"
        passes, builder = self._codegen._module_pass_manager()
        return passes.run(module, builder)


def with_room_for_calls(function: Any) -> Any:
    """CPython keeps frames in blocks of 16 kB, and maps and unmaps one whenever a call crosses
    into it, as numba's do all the time. A large frame gets a block with as much again to spare."""
    function.__code__ = function.__code__.replace(co_stacksize=STACK_WORDS)
    return function


class CalleeCompiler(compiler.Compiler):
    library_class: Any = CalleeLibrary

    def define_pipelines(self) -> list[Any]:
        [pipeline] = super().define_pipelines()
        has_closures = any(isinstance(c, CodeType) for c in self.state.func_id.code.co_consts)
        if not (self.state.flags.nrt or has_closures):
            pipeline.passes = [p for p in pipeline.passes if p[0] not in PASSES_FOR_ALLOCATION]
            pipeline.finalize()
        return [pipeline]

    @with_room_for_calls
    def compile_extra(self, function: Any) -> Any:
        self.state.library = self.library_class(self.state.targetctx.codegen(), function.__name__)
        self.state.library.enable_object_caching()
        return super().compile_extra(function)


class EntryCompiler(CalleeCompiler):
    library_class = EntryLibrary


def rebuilt_kernel(context: Any, stored: Any, *rest: Any) -> Any:
    """From what `CompileResult._reduce` gave."""
    if stored[1] != "callee":
        return compiler.CompileResult._rebuild(context, stored, *rest)
    library = CalleeLibrary(context.codegen(), stored[0])
    library._final_module = llvm.parse_bitcode(stored[2])
    library._finalize_final_module()
    loader = SimpleNamespace(unserialize_library=lambda _: library)
    stand_in = SimpleNamespace(
        codegen=lambda: loader,
        get_executable=context.get_executable,
        typing_context=context.typing_context,
    )
    result = compiler.CompileResult._rebuild(stand_in, stored, *rest)
    return result._replace(target_context=context)
