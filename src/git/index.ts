export { type Checkout, findCheckout } from "./checkout.js";
export { type GitExit, type GitOptions, git, gitBytes, gitList, spawnGit, tryGit } from "./git.js";
