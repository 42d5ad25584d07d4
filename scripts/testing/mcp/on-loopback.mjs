// Preloaded into the reference server, which would listen on a fixed port of every interface.
import { Server } from "node:net";

const { listen } = Server.prototype;
Server.prototype.listen = function listenOnLoopback() {
  return listen.call(this, 0, "127.0.0.1", () => console.log(`port ${this.address().port}`));
};
