package axle.intellij

import com.intellij.codeInsight.inline.completion.*
import com.intellij.codeInsight.inline.completion.elements.*
import com.intellij.codeInsight.inline.completion.suggestion.InlineCompletionSingleSuggestion
import com.intellij.codeInsight.inline.completion.suggestion.InlineCompletionSuggestion // The package above has a namesake.

/** The core debounces, and cancelling a suggestion here cancels its request. */
class GhostText : InlineCompletionProvider {
    override val id = InlineCompletionProviderID("axle.intellij.GhostText")

    override fun isEnabled(event: InlineCompletionEvent): Boolean {
        val editor = when (event) {
            is InlineCompletionEvent.DocumentChange -> event.editor
            is InlineCompletionEvent.DirectCall -> event.editor
            else -> null
        }
        // A commit message or a terminal is left to the IDE's own suggestions.
        return editor?.document?.nativePath != null && editor.project?.axle?.completions?.isOffered() == true
    }

    override suspend fun getSuggestion(request: InlineCompletionRequest): InlineCompletionSuggestion {
        val path = request.document.nativePath ?: return InlineCompletionSuggestion.Empty
        val manual = request.event is InlineCompletionEvent.DirectCall
        val whole = request.document.immutableCharSequence.toString()
        val text = request.file.project.axle.completions.suggest(path, whole, request.endOffset, manual)
            ?: return InlineCompletionSuggestion.Empty
        return InlineCompletionSingleSuggestion.build { emit(InlineCompletionGrayTextElement(text)) }
    }

    override val insertHandler: InlineCompletionInsertHandler = object : DefaultInlineCompletionInsertHandler() {
        override fun afterInsertion(environment: InlineCompletionInsertEnvironment, elements: List<InlineCompletionElement>) {
            super.afterInsertion(environment, elements)
            environment.file.project.axle.completions.accepted()
        }
    }
}
