package axle.intellij

import com.intellij.codeInsight.inline.completion.*
import com.intellij.codeInsight.inline.completion.elements.InlineCompletionElement
import com.intellij.codeInsight.inline.completion.elements.InlineCompletionGrayTextElement
import com.intellij.codeInsight.inline.completion.suggestion.InlineCompletionSingleSuggestion
import com.intellij.codeInsight.inline.completion.suggestion.InlineCompletionSuggestion

/** The core debounces, and cancelling a suggestion here cancels its request. */
class GhostText : InlineCompletionProvider {
    override val id = InlineCompletionProviderID("axle.intellij.GhostText")

    override fun isEnabled(event: InlineCompletionEvent): Boolean {
        val editor = when (event) {
            is InlineCompletionEvent.DocumentChange -> event.editor
            is InlineCompletionEvent.DirectCall -> event.editor
            else -> null
        }
        return editor?.project?.axle?.completions?.isOffered() == true
    }

    override suspend fun getSuggestion(request: InlineCompletionRequest): InlineCompletionSuggestion {
        val cursor = readOnUi { cursorOf(request.editor) }
        val path = cursor.path ?: return InlineCompletionSuggestion.Empty
        val manual = request.event is InlineCompletionEvent.DirectCall
        val text = request.file.project.axle.completions.suggest(path, cursor.text, request.endOffset, manual)
            ?: return InlineCompletionSuggestion.Empty
        return InlineCompletionSingleSuggestion.build { emit(InlineCompletionGrayTextElement(text)) }
    }

    override val insertHandler: InlineCompletionInsertHandler = object : DefaultInlineCompletionInsertHandler() {
        override fun afterInsertion(
            environment: InlineCompletionInsertEnvironment,
            elements: List<InlineCompletionElement>,
        ) {
            super.afterInsertion(environment, elements)
            environment.file.project.axle.completions.accepted()
        }
    }
}
