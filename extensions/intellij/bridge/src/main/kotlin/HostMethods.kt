package axle.bridge

import axle.protocol.*
import java.io.File

private const val MAX_PROBLEMS = 2000

/** More than the core keeps, since its own cut falls between lines and so halves no secret. */
private const val MAX_CONSOLE_CHARACTERS = 100_000

internal fun hostHandlers(editors: Editors): Map<String, Handler> = mapOf(
    Methods.hostOpenFiles answeredBy { editors.openFiles() },

    Methods.hostReadUnsaved answeredBy { params ->
        editors.findUnsaved(params.path)?.let { editors.buffer(it) }
            ?.let { HostReadUnsavedResult(text = it.text.replace("\n", it.lineEnd)) }
    },

    Methods.hostReplaceText answeredBy { params ->
        val path = editors.findUnsaved(params.path)
        val expected = params.expected.forDocument()
        val edit = smallestEdit(expected, params.text.forDocument())
        HostReplaceTextResult(applied = path != null && editors.replace(path, expected, edit))
    },

    Methods.hostSelection answeredBy {
        val cursor = editors.cursor()
        if (cursor?.path == null || cursor.start == cursor.end) return@answeredBy null
        val lines = cursor.lines()
        HostSelectionResult(path = cursor.path, text = cursor.selected, startLine = lines.first, endLine = lines.last)
    },

    Methods.hostDiagnostics answeredBy { params ->
        HostDiagnosticsResult(diagnostics = editors.problems(params.edited.orEmpty()).take(MAX_PROBLEMS))
    },

    Methods.hostTerminalText answeredBy {
        editors.consoleText()?.let { HostTerminalTextResult(name = "Console", text = it.takeLast(MAX_CONSOLE_CHARACTERS)) }
    },

    Methods.hostGetSecret answeredBy { params -> editors.secret(params.key)?.let { HostGetSecretResult(value = it) } },

    Methods.hostSetSecret answeredBy { params ->
        editors.setSecret(params.key, params.value)
        Empty
    },
)

private infix fun <P, R> Method<P, R>.answeredBy(answer: suspend (P) -> R): Pair<String, Handler> =
    name to { given -> wire.encodeToJsonElement(result, answer(wire.decodeFromJsonElement(params, given))) }

/** The user may have opened the file through a link, or in another letter case. */
private suspend fun Editors.findUnsaved(path: String): String? {
    fun real(given: String) = runCatching { File(given).toPath().toRealPath().toString() }.getOrDefault(given)

    val wanted = real(path)
    return openFiles().unsaved?.find { real(it) == wanted }
}
