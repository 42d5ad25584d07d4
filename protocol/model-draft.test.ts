import { expect, test } from "vitest";
import { completeAddress } from "./model-draft.ts";

test.each([
  [" localhost:11434 ", "http://localhost:11434"],
  ["192.168.1.5/v1", "http://192.168.1.5/v1"],
  ["[::1]:8080", "http://[::1]:8080"],
  ["gpu.lan:8000/v1/chat/completions", "http://gpu.lan:8000/v1"],
  ["llm.example.com/v1", "https://llm.example.com/v1"],
  ["llm.example.com:8000", "https://llm.example.com:8000"],
  ["gateway:8443", "https://gateway:8443"],
  ["http://llm.example.com/v1", "http://llm.example.com/v1"],
  ["not an address", "not an address"],
  ["", ""],
])("the address %j is taken as %j, and a public name never as plain HTTP", (typed, address) => {
  expect(completeAddress(typed)).toBe(address);
});
