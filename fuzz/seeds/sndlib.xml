<network xmlns="http://sndlib.zib.de/network"><networkStructure><nodes><node id="a"/><node id="b"/></nodes><links><link id="L">
<source>a</source><target>b</target><additionalModules><addModule><capacity>10</capacity><cost>30</cost></addModule>
</additionalModules></link></links></networkStructure><demands><demand id="D"><source>a</source><target>b</target>
<demandValue>7</demandValue></demand></demands></network>
