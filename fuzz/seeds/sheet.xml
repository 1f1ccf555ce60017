<worksheet><sheetData>
<row r="1"><c r="A1" t="inlineStr"><is><t>from</t></is></c><c t="str"><v>to</v></c><c t="str"><v>capacity</v></c></row>
<row r="2"><c r="A2"><v>1</v></c><c r="B2" t="b"><v>1</v></c><c r="C2"><f t="shared" ref="C2:C3" si="0">A2+1</f><v>2.5</v></c></row>
<row r="3"><c r="A3" t="e"><v>#N/A</v></c><c r="B3" t="d"><v>2030-01-01</v></c><c r="C3" s="1"><f t="shared" si="0"/><v>3</v></c></row>
</sheetData></worksheet>
