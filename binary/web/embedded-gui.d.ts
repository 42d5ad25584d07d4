declare module "*/gui.tar" {
  const path: string;
  export default path;
}
