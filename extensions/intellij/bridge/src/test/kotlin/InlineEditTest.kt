package axle.bridge

import kotlin.test.*

class InlineEditTest {
    private val text = "val a = 1\n// 𠮷\nval b = 2\n\nval z = 9\n"
    private val twoHunks = says("```\n", "val a = \"🦀\"\n// 𠮷\n", "val b = 3\n", "```")

    private fun Setting.openPassage() = open(text, 0, text.indexOf("\nval z"))

    private suspend fun Setting.written(path: String): String {
        assertEquals("file $path:null", desk.shown.receive())
        return desk.unsaved.getValue(path).text
    }

    @Test
    fun `hunks are decided one by one, and reach the file as one edit beside what was typed there`() = setUp(twoHunks) {
        val path = openPassage()
        openPage().post("inlineEdit")
        val draft = desk.drafts.receive()
        draft.press("Reject", draft.reach("reviewing", hunks = 2).hunks.last().startLine.toInt())
        draft.reach("reviewing", hunks = 1)
        assertEquals(emptyList(), desk.edits)

        desk.unsaved[path] = Buffer("// top\n$text", "\n")
        draft.press("Accept", 99)
        assertEquals("// top\n" + text.replace("1", "\"🦀\""), written(path))
        assertEquals(1, desk.edits.size)

        closeProject()
        desk.recallKeptEdits()
        assertEquals(emptyList(), kept())
        assertNull(desk.shown.tryReceive().getOrNull())
    }

    @Test
    fun `a refinement has the earlier instructions, and a key that races it is kept`() =
        setUp(twoHunks, says("```\nval a = 5\n// 𠮷\nval b = 3\n```")) {
            val path = openPassage()
            val page = openPage()
            page.post("inlineEdit", "instruction" to "first wish")
            val draft = desk.drafts.receive()
            draft.reach("reviewing")

            draft.racing = "val z = 9" to "val z = 99"
            page.post("inlineEdit", "instruction" to "second wish")
            draft.reach("reviewing", holding = "val a = 5")
            assertContains(model.requests[1], Regex("first wish.*second wish"))
            draft.press("Accept All")
            assertEquals("val a = 5\n// 𠮷\nval b = 3\n\nval z = 99\n", written(path))
        }

    @Test
    fun `closing the tab while the model writes keeps only what the user typed`() =
        setUp(says("```\n", "val n = 6\n", "val o = 7\n", "val p = 8\n", hangs = true)) {
            val path = openPassage()
            openPage().post("inlineEdit")
            val draft = desk.drafts.receive()
            draft.reach("streaming", holding = "val n = 6")
            draft.type("val z", "val mine")
            draft.tab.complete()
            assertEquals(text.replace("val z", "val mine"), written(path))
        }

    @Test
    fun `an edit whose lines have changed in the file is shown and not written`() = setUp(twoHunks) {
        val path = openPassage()
        openPage().post("inlineEdit")
        val draft = desk.drafts.receive()
        draft.reach("reviewing")
        desk.unsaved[path] = Buffer(text.replace("𠮷", "typed"), "\n")
        draft.press("Accept All")

        assertContains(desk.shown.receive(), "It is kept in ${desk.keptEdits}")
        assertContains(kept().single(), "val b = 3")
        assertContains(desk.shown.receive(), "problem a.kt is read-only, or has changed in the same place.")
        assertContains(assertIs<Diff.Fixed>(desk.diffs.receive().after).text, "val b = 3")
        assertEquals(emptyList(), desk.edits)
    }

    @Test
    fun `a core that dies leaves the file as it was, and says where the edit is`() = setUp(twoHunks) {
        openPassage()
        openPage().post("inlineEdit")
        desk.drafts.receive().reach("reviewing")
        up().process!!.destroyForcibly()
        assertContains(desk.shown.receive(), "The edit of a.kt was not applied. It is kept in ${desk.keptEdits}")
        assertContains(kept().single(), "val b = 3")
        assertEquals(emptyList(), desk.edits)
    }

    @Test
    fun `closing the project keeps an undecided copy with what was typed, and the next opening says where`() = setUp(twoHunks) {
        openPassage()
        openPage().post("inlineEdit")
        val draft = desk.drafts.receive().apply { reach("reviewing") }
        draft.type("val z", "val 𠮷")
        closeProject()

        assertEquals(listOf(draft.text()), kept())
        assertContains(kept().single(), "val 𠮷")
        assertEquals(emptyList(), desk.edits)
        val reopened = Desk(desk.keptEdits).apply { recallKeptEdits() }
        assertContains(reopened.shown.receive(), "Unfinished edits are kept in ${desk.keptEdits}")
    }

    @Test
    fun `Apply streams the model's merge, and makes a file that is not there`() =
        setUp(says("```\n", "one\n", "2\n", "three\n", "four\n", hangs = true)) {
            giveRoles("chat, edit, apply")
            open("one\ntwo\nthree\nfour\n", 0, 0)
            val page = openPage()
            page.post("applyCode", "code" to "2\n")
            desk.drafts.receive().reach("streaming", holding = "2\n")

            page.post("applyCode", "code" to "new 𠮷\n", "path" to "src/b.txt")
            desk.drafts.receive().apply { reach("reviewing") }.press("Accept All")
            assertEquals("file ${workspace.resolve("src/b.txt")}:null", desk.shown.receive())
            assertEquals("new 𠮷\n", workspace.resolve("src/b.txt").readText())
        }
}
