export { type Checkout, findCheckout } from "./checkout.js";
export { type GitExit, type GitOptions, git, gitBytes, gitList, tryGit } from "./git.js";
