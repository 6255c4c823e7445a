using System.Runtime.CompilerServices;
using HepBGpu;

// Programs that were compiled against an earlier release look for this type here.
[assembly: TypeForwardedTo(typeof(InputException))]
