// node main.mjs, once config.ts is in Axle's home
import { startAxle } from "@axle/sdk";

const axle = await startAxle();
try {
  const context = await axle.context("commits");
  const { text, error } = await axle.run("Write release notes for these commits.", { context, mode: "plan" })
    .result;
  console.log(error ?? text);
} finally {
  await axle.close();
}
