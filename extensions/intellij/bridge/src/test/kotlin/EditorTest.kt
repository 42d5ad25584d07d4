package axle.bridge

import axle.protocol.*
import kotlin.test.*
import kotlinx.coroutines.flow.first

class EditorTest {
    @Test
    fun `code is inserted in place of the selection, and never into a text that has changed`() = setUp {
        val path = open("one\ntwo\n", 4, 7)
        val page = openPage()
        page.post("insertCode", "code" to "2\r\n3")
        assertEquals("file $path:null", desk.shown.receive())
        assertEquals("one\n2\n3\n", desk.unsaved.getValue(path).text)

        page.post("insertCode", "code" to "again")
        assertContains(desk.shown.receive(), "problem Open a file that can be changed")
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

        suspend fun choose(label: String) = completions.configure(completions.choices().getValue(label)!!)
        assertEquals("Axle: snoozed", choose("Snooze for 30 Minutes").label)
        assertEquals("ready", choose("End the Snooze").state)

        completions.accepted()
        desk.cursor = Cursor(workspace.resolve("b.mjs").path, "", 0, 0)
        assertContains(completions.choices().keys, "Accepted 1 of 1 in javascript (scripted)")
        assertEquals(listOf("javascript"), choose("Turn Off for javascript").disabledLanguages)
        assertEquals(emptyList(), choose("Turn On for javascript").disabledLanguages)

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
