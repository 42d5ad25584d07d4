package axle.bridge

import axle.protocol.*
import kotlin.test.*
import kotlinx.coroutines.flow.first

class EditorTest {
    @Test
    fun `an inline edit touches the document only when it is applied, and never over newer typing`() =
        setUp(says("```\n", "val b = \"🦀\"\n", "val c = 3\n", "```")) {
            val text = "// 𠮷\nval b = 2\nval z = 9\n"
            val path = workspace.resolve("a.kt").apply { writeText(text) }.path
            desk.cursor = Cursor(path, text, text.indexOf("val b"), text.indexOf("val z"))
            openPage().post("inlineEdit")

            val diff = desk.diffs.receive()
            val proposed = assertIs<Diff.Editable>(diff.after)
            assertEquals("// 𠮷\nval b = \"🦀\"\nval c = 3\nval z = 9\n", proposed.text)
            assertContains(model.requests.single(), "Make it so")

            desk.unsaved[path] = Buffer("$text// typed\n", "\n")
            assertFailsWith<AxleError> { diff.buttons.first().press(1) }
            assertEquals(emptyList(), desk.edits)

            desk.unsaved[path] = Buffer(text, "\n")
            proposed.onEdit(proposed.text.replace("3", "4"))
            diff.buttons.first().press(1)
            assertEquals("// 𠮷\nval b = \"🦀\"\nval c = 4\nval z = 9\n", desk.unsaved.getValue(path).text)
        }

    @Test
    fun `a refinement starts from what the user typed, streams, and loses nothing when it is stopped`() =
        setUp(says("```\nval b = 3\n```"), says("```\nval b = 5\n```"), says("```\n", "val b = 6\n", "val c = 7\n", "val d = 8\n", hangs = true)) {
            val text = "val a = 1\nval b = 2\nval z = 9\n"
            val path = workspace.resolve("a.kt").apply { writeText(text) }.path
            desk.cursor = Cursor(path, text, 10, 10)
            suspend fun Diff.press(label: String) = buttons.single { it.label == label }.press(1)
            openPage().post("inlineEdit")

            val first = desk.diffs.receive()
            assertIs<Diff.Editable>(first.after).onEdit(text.replace("2", "44"))
            first.press("Refine")
            val second = desk.diffs.receive()
            assertContains(model.requests[1], "val b = 44")
            assertEquals(text, second.before)
            assertEquals(text.replace("2", "5"), assertIs<Diff.Editable>(second.after).text)

            while (desk.streams.tryReceive().isSuccess) continue
            second.press("Refine")
            val stream = desk.streams.receive()
            assertIs<Diff.Live>(stream.after).text.first { "val b = 6" in it }
            stream.press("Stop")
            assertEquals(text.replace("2", "5"), assertIs<Diff.Editable>(desk.diffs.receive().after).text)
            assertEquals(emptyList(), desk.edits)
        }

    @Test
    fun `the core gets the end of the console's text`() = setUp {
        val text = hostHandlers(desk).getValue("host/terminalText")(json()).text("text")!!
        assertEquals(100_000, text.length)
        assertTrue(text.endsWith("newest"))
    }

    @Test
    fun `completion is left to the IDE until a model has the role`() = setUp {
        val completions = Completions(core)
        assertFalse(completions.isOffered())
        completions.status.first { it?.state == "noModel" }
        assertFalse(completions.isOffered())
    }

    @Test
    fun `completion suggests, and can be switched off`() = setUp(says("40 + 2")) {
        giveRoles("chat, autocomplete")
        val completions = Completions(core).apply { isOffered() }
        completions.status.first { it?.state == "ready" }
        assertTrue(completions.isOffered())
        assertEquals(
            "40 + 2",
            completions.suggest(workspace.resolve("a.js").path, "const answer = ", 15, manual = true),
        )

        completions.choices().getValue("Snooze for 30 Minutes")()
        assertEquals("Axle: snoozed", completions.status.first { it?.state == "snoozed" }?.label)
        completions.choices().getValue("End the Snooze")()
        completions.status.first { it?.state == "ready" }

        assertEquals("Tab completion is off.", completions.toggle())
        assertNull(completions.suggest(workspace.resolve("a.js").path, "const other = ", 14, manual = false))
    }

    @Test
    fun `a key goes to the IDE's safe and comes back from it`() = setUp {
        val handlers = hostHandlers(desk)
        handlers.getValue("host/setSecret")(json("key" to "a", "value" to "b", "later" to "field"))
        assertEquals(json("value" to "b"), handlers.getValue("host/getSecret")(json("key" to "a")))
        assertEquals("null", handlers.getValue("host/getSecret")(json("key" to "other")).toString())
    }
}
